using System.Collections.Frozen;
using System.Collections.Immutable;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>One cover of a checked product.</summary>
/// <param name="Name">Empty for a tariff without covers.</param>
/// <param name="Label">The name that people see.</param>
/// <param name="Held">The column that chooses it; empty if every risk has it.</param>
/// <param name="Rates">Its rates.</param>
internal sealed record CheckedCover(string Name, string Label, string Held, CheckedTariff Rates)
{
    public RatingPlan Plan => Rates.Plan;

    /// <summary>Why a value of <see cref="Held"/> cannot be used.</summary>
    public string HeldProblem(string text) =>
        $"{Held}: {Wording.Quoted(text)} does not say whether the cover {Wording.Quoted(Name)} is held. Give yes or no.";
}

/// <summary>A whole tariff that has passed its checks. One without covers is a product of one.</summary>
internal sealed class CheckedProduct
{
    public const string NoCoverHeld = "The risk has none of the covers. Choose at least one.";

    private const int MaxCoverNameLength = 50;

    private readonly Lazy<ImmutableArray<RatingField>> inputs;
    private readonly Lazy<FrozenSet<string>> exactNames;

    public CheckedProduct(Tariff tariff)
        : this(tariff, ReadCovers(tariff)) { }

    /// <summary>A tariff without covers, whose rates have been checked already.</summary>
    public CheckedProduct(CheckedTariff rates)
        : this(rates.Message, [new CheckedCover("", "", "", rates)]) { }

    private CheckedProduct(Tariff tariff, ImmutableArray<CheckedCover> covers)
    {
        Covers = covers;
        Message = HasCovers ? InUsualSpelling(tariff) : Covers[0].Rates.Message;
        Derivations = Derivations.Of(Message, optionFields: []);
        Term = new CoverColumns(Message);
        Age = TariffAge.Of(Message);

        var effects = RuleChecks.Read(Message.Rules, [.. Message.Covers.Select(cover => cover.Name)]);
        var conditions = new ConditionReader(Message, Covers, Derivations);
        var rules = Message.Rules.Zip(effects, (rule, effect) =>
            new CheckedRule(effect, [.. rule.When.Select(condition => conditions.Read(rule, condition))])
        );
        Rules = new RuleBook([.. rules]);
        Plan = new ProductPlan
        {
            Name = Message.Name,
            Currency = Currency.Parse(Message.Currency),
            Rules = [.. effects],
            Discretion = RuleChecks.Read(Message.Discretion),
            Loadings = LoadingMessages.Read(Message.Loadings),
            Renewal = RuleChecks.Read(Message.Renewal),
        };
        inputs = new(() => InputFields.Of(this));
        exactNames = new(() => InputFields.ExactNames(this));
    }

    /// <summary>The tariff for showing and storing. No price is read from it.</summary>
    public Tariff Message { get; }

    public ProductPlan Plan { get; }

    public ImmutableArray<CheckedCover> Covers { get; }

    public bool HasCovers => Covers[0].Name.Length > 0;

    public RuleBook Rules { get; }

    /// <summary>Those that rules read. Each cover has them too, with its options.</summary>
    public Derivations Derivations { get; }

    public CoverColumns Term { get; }

    /// <summary>Null unless the rates are for a stated date.</summary>
    public TariffAge? Age { get; }

    /// <summary>One field for each value that a risk gives.</summary>
    public ImmutableArray<RatingField> Inputs => inputs.Value;

    /// <summary>A risk that has only these names needs no search for other spellings.</summary>
    public FrozenSet<string> ExactNames => exactNames.Value;

    /// <summary>It has nothing but one cover's rating factors and the loadings.</summary>
    public bool IsPlain =>
        !HasCovers && Plan is { Rules.IsEmpty: true, Renewal: null, Discretion: null } && Covers[0].Plan.Scale is null;

    /// <summary>A risk gives its rating fields as they are, and nothing else.</summary>
    public bool ReadsItsFieldsAlone => IsPlain && !Covers[0].Rates.Derivations.All.Any();

    /// <summary>A rule reads the years or the claims of the driver's record in the first cover.</summary>
    public bool HasRulesOnHistory => RulesReadRecordOf(Covers[0]);

    /// <summary>A cover's name is part of column names, and of the keys of a spec.</summary>
    public static void CheckCoverNames(IReadOnlyList<string> names)
    {
        InputException.Unless(
            names.Count <= ProductPlan.MaxCovers,
            $"A product is past the limit of {ProductPlan.MaxCovers} covers.",
            "covers"
        );
        HashSet<string> seen = [];
        foreach (var name in names)
        {
            var isPlain =
                name == name.Trim() && name.All(next => char.IsLetterOrDigit(next) || next is ' ' or '-' or '_');
            InputException.Unless(
                isPlain && name.Length is > 0 and <= MaxCoverNameLength,
                $"The cover {Wording.Quoted(name)} needs a name of 1 to {MaxCoverNameLength} letters, digits, spaces, "
                    + "hyphens and underscores. Its 'label' may be any text.",
                "covers"
            );
            InputException.Unless(
                seen.Add(Cells.NameKey(name)),
                $"Two covers are named {Wording.Quoted(name)}.",
                "covers"
            );
        }
    }

    public bool RulesReadRecordOf(CheckedCover cover)
    {
        var record = cover.Rates.HistoryColumns.SelectMany(names => names.Names);
        var read = Rules.Rules.SelectMany(rule => rule.Conditions).Select(condition => condition.Column);
        return read.Intersect(record, StringComparer.OrdinalIgnoreCase).Any();
    }

    /// <summary>The years and claims of a cover's record move the price, by bonus-malus or by a rule.</summary>
    public bool NeedsRecordOf(CheckedCover cover) => cover.Plan.BonusMalus is not null || RulesReadRecordOf(cover);

    /// <summary>The warning for a risk that gives a cover's record, if it needs one.</summary>
    public Notice? HistoryCaveatOf(CheckedCover cover) =>
        cover.Rates.HistoryCaveat is { } caveat && (cover.Rates.UsesHistory || !RulesReadRecordOf(cover))
            ? caveat with
            {
                Message = TariffCovers.Prefix(cover.Name) + caveat.Message,
            }
            : null;

    public void RequirePremium() => Covers[0].Plan.RequirePremium();

    public void RequireFrequency()
    {
        foreach (var cover in Covers)
        {
            cover.Plan.RequireFrequency();
        }
    }

    private static void CheckCovers(Tariff tariff)
    {
        if (tariff.Covers.Count == 0)
        {
            return;
        }

        CheckCoverNames([.. tariff.Covers.Select(cover => cover.Name)]);
        tariff.Require(
            tariff
                is {
                    Fields.Count: 0,
                    Factors.Count: 0,
                    HasBasePremium: false,
                    Extreme: null,
                    Classes: null,
                    BonusMalus: null
                },
            "it has covers, so its fields, rates, classes and bonus-malus belong to them"
        );
        foreach (var cover in tariff.Covers)
        {
            var name = Wording.Quoted(cover.Name);
            tariff.Require(cover.Rates is { HasBasePremium: true }, $"the cover {name} needs a base premium");
            tariff.Require(
                cover.Rates
                    is {
                        Covers.Count: 0,
                        Rules.Count: 0,
                        Derived.Count: 0,
                        Loadings: null,
                        Renewal: null,
                        Discretion: null
                    },
                $"the cover {name} has rules, derived fields or loadings, which belong to the whole product"
            );
        }
    }

    private static ImmutableArray<CheckedCover> ReadCovers(Tariff tariff)
    {
        TariffFormat.CheckName(tariff.Name);
        CheckCovers(tariff);
        if (tariff.Covers.Count == 0)
        {
            return [new CheckedCover("", "", "", new CheckedTariff(tariff))];
        }

        return [.. tariff.Covers.Select(Read)];

        CheckedCover Read(RatedCover cover)
        {
            var rates = TariffCovers.Within(cover.Name, () => new CheckedTariff(tariff.View(cover)));
            return new CheckedCover(cover.Name, cover.Label.Length > 0 ? cover.Label : cover.Name, cover.Held, rates);
        }
    }

    private Tariff InUsualSpelling(Tariff tariff)
    {
        var spelt = new Tariff(tariff) { Currency = Currency.Parse(tariff.Currency).Code };
        foreach (var (stored, cover) in spelt.Covers.Zip(Covers))
        {
            stored.Rates.BonusMalus = cover.Rates.Message.BonusMalus;
        }

        return spelt;
    }
}
