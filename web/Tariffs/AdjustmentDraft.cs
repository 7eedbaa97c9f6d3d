using Ratebook.Protos.Rates.V1;
using Change = Ratebook.Protos.Rates.V1.Adjustment.ChangeOneofCase;

namespace Ratebook.Web.Tariffs;

/// <summary>An adjustment while it is typed.</summary>
/// <param name="product">The whole cover.Rates.</param>
/// <param name="cover">The cover whose rates are shown.</param>
internal sealed class AdjustmentDraft(Tariff product, CoverView cover)
{
    /// <summary>
    /// A relativity this many times its fitted value, or so small a part of it, is questioned. The question costs its
    /// author one click, so it comes sooner than the warning far-from-fitted, which an approver must acknowledge.
    /// </summary>
    private const double FarRatio = 2;

    /// <summary>So is a rate change of more than this.</summary>
    private const double LargeChange = 0.25;

    private readonly Dictionary<string, LookupDraft> lookups = [];

    public Change Kind { get; set; } = Change.RateChange;

    public string Reason { get; set; } = "";

    public double? RateChange { get; set; }

    public string Factor { get; set; } = cover.Rates.Factors.FirstOrDefault()?.Name ?? "";

    /// <summary>By factor and level. Null leaves a level as it is.</summary>
    public Dictionary<(string Factor, string Level), double?> Relativities { get; } = [];

    /// <summary>The factor to round or cap; empty for all.</summary>
    public string Scope { get; set; } = "";

    public double? Step { get; set; } = 0.01;

    public double? Minimum { get; set; }

    public double? Maximum { get; set; }

    public string Currency { get; set; } = product.Currency;

    public LoadingsDraft Loadings { get; } = LoadingsDraft.Of(product.Loadings);

    public BonusMalusDraft BonusMalus { get; } = RuleOf(cover.Rates);

    public List<RuleDraft> Rules { get; } = [.. product.Rules.Select(RuleDraft.Of)];

    public BoundsDraft Bounds { get; } = BoundsDraft.Of(product.Renewal, product.Discretion);

    /// <summary>The derived field whose table is replaced.</summary>
    public string LookupName { get; set; } =
        product.Derived.FirstOrDefault(field => field.Lookup is not null)?.Name ?? "";

    public LookupDraft Lookup
    {
        get
        {
            if (!lookups.TryGetValue(LookupName, out var lookup))
            {
                lookup = LookupDraft.Of(product.Derived.First(derived => derived.Name == LookupName).Lookup);
                lookups[LookupName] = lookup;
            }

            return lookup;
        }
    }

    /// <summary>For a change that <see cref="MayBeForAllCovers"/>.</summary>
    public bool IsForAllCovers { get; set; } = true;

    public bool MayBeForAllCovers => Kind is Change.RateChange or Change.Round or Change.Cap or Change.Rebalance;

    private bool IsForOneCover =>
        MayBeForAllCovers ? !IsForAllCovers : Kind is Change.Select or Change.Fix or Change.BonusMalus;

    public RateFactor? Chosen => cover.Rates.Factors.FirstOrDefault(factor => factor.Name == Factor);

    public double? Typed(Rate rate) => Relativities.GetValueOrDefault((Factor, rate.Level()));

    /// <summary>The relativity that a typed one would replace.</summary>
    public double Present(Rate rate) =>
        Kind == Change.Select ? rate.Selected : rate.Frequency.If(rate.HasFrequency) ?? 1;

    /// <summary>What may be a slip of the keys, in words.</summary>
    public List<string> Doubts(Locale show)
    {
        if (Kind == Change.RateChange && Math.Abs(RateChange ?? 0) > LargeChange)
        {
            var ofCover = IsForOneCover && cover.Name != "" ? $" of {cover.Title}" : "";
            return [$"Every risk premium{ofCover} changes by {show.Percent(RateChange ?? 0)}."];
        }

        if (Kind == Change.Rules)
        {
            var far = Rules.Where(rule => rule is { Outcome: "", Factor: > FarRatio or < 1 / FarRatio });
            return [.. far.Select(rule => $"{rule.Name} multiplies the risk premium by {show.Typed(rule.Factor)}.")];
        }

        var doubts = new List<string>();
        if (Kind is not (Change.Select or Change.Fix) || Chosen is not { } factor)
        {
            return doubts;
        }

        foreach (var rate in factor.Rates)
        {
            var fitted = Kind == Change.Select && rate.HasFitted ? rate.Fitted : Present(rate);
            if (Typed(rate) is { } typed && typed / fitted is > FarRatio or < 1 / FarRatio)
            {
                doubts.Add(
                    $"{show.Labels(cover.Rates).Level(factor, rate)}: you typed {show.Typed(typed)}, "
                        + $"and the fitted relativity is {show.Number(fitted, "N3")}."
                );
            }
        }

        return doubts;
    }

    public Adjustment ToMessage()
    {
        var adjustment = Kind switch
        {
            Change.Select => new Adjustment { Select = TypedRelativities(withTheOthers: false) },
            Change.Fix => new Adjustment { Fix = TypedRelativities(withTheOthers: true) },
            Change.Round => new Adjustment
            {
                Round = new() { Factor = Scope, Step = Step ?? 0 },
            },
            Change.Cap => new Adjustment { Cap = Caps() },
            Change.Rebalance => new Adjustment { Rebalance = true },
            Change.Loadings => new Adjustment { Loadings = Loadings.ToMessage() },
            Change.BonusMalus => new Adjustment { BonusMalus = BonusMalus.ToMessage() },
            Change.Currency => new Adjustment { Currency = FormState.Required(Currency, "Currency", "currency") },
            Change.Rules => new Adjustment { Rules = new() { Rules = { RuleDraft.ToMessages(Rules) } } },
            Change.Renewal => new Adjustment { Renewal = Bounds.ToRenewal() ?? new() },
            Change.Discretion => new Adjustment { Discretion = Bounds.ToDiscretion() ?? new() },
            Change.Lookup => new Adjustment { Lookup = NewLookup() },
            _ => new Adjustment { RateChange = RateChange ?? 0 },
        };
        adjustment.Cover = IsForOneCover ? cover.Name : "";
        adjustment.Reason = FormState.Required(Reason, "Reason", "reason");
        return adjustment;
    }

    // Relativities that were found for a scale must be found again once its moves change, so the form leaves them out.
    private static BonusMalusDraft RuleOf(Tariff rates)
    {
        var rule = BonusMalusDraft.Of(rates.BonusMalus);
        var adjusted = rates.Adjustments.LastOrDefault(adjustment => adjustment.BonusMalus is not null);
        if ((adjusted?.BonusMalus ?? rates.Spec?.BonusMalus) is { Scale.Relativities.Count: 0 })
        {
            rule.Scale.Relativities = [];
        }

        return rule;
    }

    private DerivedField NewLookup()
    {
        InputException.Unless(Lookup.HasRows, "Choose the file of the lookup table.");
        var table = Lookup.ToMessage();

        // A default that is stated as empty is removed, while one that is left out would be kept.
        table.Default = Lookup.Default.Trim();
        return new DerivedField { Name = LookupName, Lookup = table };
    }

    private CapRelativities Caps()
    {
        var cap = new CapRelativities { Factor = Scope };
        Minimum.IfGiven(least => cap.Minimum = least);
        Maximum.IfGiven(most => cap.Maximum = most);
        return cap;
    }

    private SetRelativities TypedRelativities(bool withTheOthers)
    {
        var rates = Chosen?.Rates ?? [];
        InputException.Unless(
            rates.Any(rate => Typed(rate) is not null),
            "Type a new relativity for at least one level.",
            "factor"
        );
        var given = rates.Where(rate => withTheOthers || Typed(rate) is not null);
        return new()
        {
            Factor = Factor,
            Relativities = { given.ToDictionary(Words.Level, rate => Typed(rate) ?? Present(rate)) },
        };
    }
}
