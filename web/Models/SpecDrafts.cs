using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Ratebook.Web.Portfolios;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>
/// Between a spec and its form. What is filled in and read back unchanged fits the same tariff, and a field that the
/// form does not know goes through it untouched.
/// </summary>
internal static class SpecDrafts
{
    private static readonly string[] EditedFields =
    [
        .. CoverDrafts.ModelFields,
        "factors",
        "covers",
        "currency",
        "rebalance",
        "no_rebalance",
        "complement",
        "loadings",
        "rules",
        "renewal",
        "discretion",
        "trend",
        "development",
        "indication",
    ];

    public static SpecDraft ToDraft(this Spec spec, Portfolio portfolio)
    {
        var draft = new SpecDraft
        {
            // What an earlier fit found out about its data says nothing of the next.
            Unedited = spec.Without([.. EditedFields, "restatement"]),

            // A complement's rates would not fit into the browser's storage.
            Complement = spec.Complement?.File ?? "",
            Version = Math.Max(1, spec.Version),
            Name = spec.Name == "" ? portfolio.Spec.Name : spec.Name,
            Currency = spec.Currency,
            Rebalances = spec.Rebalance || (spec.Version >= SpecDraft.Version2 && !spec.NoRebalance),
            HoldoutShare = spec.Holdout?.Share.If(spec.Holdout.Share > 0),
            HoldoutSeed = spec.Holdout is { Share: > 0 } ? spec.Holdout.Seed : 1,
            HoldoutPeriods = string.Join("; ", spec.Holdout?.Periods ?? []),
            Loadings = LoadingsDraft.Of(spec.Loadings),
            Rules = [.. spec.Rules.Select(RuleDraft.Of)],
            Bounds = BoundsDraft.Of(spec.Renewal, spec.Discretion),
            Trend = TrendDraft.OfProduct(spec),
            Development = DevelopmentDraft.Of(spec.Development),
            Indication = IndicationDraft.Of(spec.Indication ?? new()),
            Filter = [.. spec.Policies?.Where.Select(ConditionDraft.Of) ?? []],
        };
        draft.Unedited.Policies?.Where.Clear();

        // YAML cannot tell empty options from none, and a spec that is loaded again should equal itself.
        draft.Unedited.Policies?.Read = spec.Policies?.Read?.UnlessEmpty();
        draft.Unedited.Claims?.Read = spec.Claims.Read?.UnlessEmpty();
        draft.Attach(portfolio);
        AddFactors(draft, spec);
        draft.Covers.AddRange(CoverDrafts.CoversOf(spec).Select(cover => cover.ToDraft(draft)));
        return draft;
    }

    public static Spec ToSpec(this SpecDraft draft)
    {
        var spec = new Spec(draft.Unedited)
        {
            Version = draft.Version,
            Name = FormState.Required(draft.Name, "Tariff name", "name"),
            Currency = draft.Currency.Trim().ToUpperInvariant(),
            Rebalance = draft.Rebalances && draft.Covers.Exists(cover => cover.HasSeverity),
            NoRebalance = draft.Version >= SpecDraft.Version2 && !draft.Rebalances,
            Complement = draft.Complement == "" ? null : new() { File = draft.Complement },
            Holdout = HoldoutOf(draft),
            Loadings = draft.Loadings.ToMessage().UnlessEmpty(),
            Rules = { RuleDraft.ToMessages(draft.Rules) },
            Renewal = draft.Bounds.ToRenewal(),
            Discretion = draft.Bounds.ToDiscretion(),
            Trend = draft.Trend.ToMessage("trend"),
            Development = draft.Development.ToMessage("development"),
            Indication = draft.Indication.ToMessage(),
        };
        spec.Policies?.Where.Add(
            draft.Filter.Select((condition, index) => condition.ToMessage("The row filter", SpecDraft.FilterKey(index)))
        );
        var covers = draft.Covers.ConvertAll(cover => CoverMessages.Within(cover.Name, () => cover.ToMessage(draft)));
        CoverDrafts.SetCovers(spec, covers);

        // An unused factor keeps its coding if it came with one, so that it can be ticked again later.
        var needed = NamesUsedBy(spec);
        var ofOptions = covers.SelectMany(OptionNames).Select(Cells.NameKey).ToHashSet();
        bool IsKept(FactorDraft factor) =>
            needed.Contains(Cells.NameKey(factor.Name))
            || (factor.IsDeclared && !ofOptions.Contains(Cells.NameKey(factor.Name)));

        spec.Factors.Add(draft.Factors.Where(IsKept).Select(factor => factor.ToRule()));
        return spec;
    }

    /// <summary>The spec without the factors that nothing uses and that the portfolio has no column for.</summary>
    public static Spec ToFit(this SpecDraft draft)
    {
        var spec = draft.ToSpec();
        var needed = NamesUsedBy(spec);
        needed.UnionWith(spec.Rules.SelectMany(rule => rule.When).Select(condition => Cells.NameKey(condition.Field)));
        var usable = spec
            .Factors.Where(rule =>
                needed.Contains(Cells.NameKey(rule.Name)) || draft.Find(rule.Name)?.Column is not null
            )
            .ToList();
        spec.Factors.Clear();
        spec.Factors.Add(usable);
        return spec;
    }

    /// <summary>What gives one cover's claims as its fit would see them, for a study of their tail.</summary>
    public static Spec ToClaimsOf(this SpecDraft draft, CoverDraft cover)
    {
        // A row filter may name a factor, and a trend may be estimated beside the factors.
        if (draft.Filter.Count > 0 || draft.Trend.HasRates || cover.Trend.HasRates)
        {
            return new Spec(draft.ToFit())
            {
                Holdout = null,
                Complement = null,
                Cover = cover.Name,
            };
        }

        var spec = new Spec(draft.Unedited)
        {
            Version = draft.Version,
            Holdout = null,
            Cover = cover.Name,
            Development = draft.Development.ToMessage("development"),
        };
        CoverDrafts.SetCovers(spec, draft.Covers.ConvertAll(CoverDrafts.ToSorting));
        return spec;
    }

    /// <summary>Puts a model on another portfolio with that one's column roles. Returns the terms that it had to drop.</summary>
    public static List<string> MoveTo(this SpecDraft draft, Portfolio portfolio)
    {
        draft.Attach(portfolio);
        var roles = ConfirmedRoles.Apply(portfolio.Spec, draft.Unedited);
        draft.Unedited.Policies = roles.Policies;
        draft.Unedited.Claims = roles.Claims;
        var lost = new List<string>();
        foreach (var absent in draft.Factors.FindAll(factor => factor.Column is null))
        {
            lost.AddRange(draft.Remove(absent));
        }

        AddFactors(draft, roles);
        return lost;
    }

    public static bool HasRolesOfItsPortfolio(this SpecDraft draft) =>
        ConfirmedRoles.AreIn(draft.Portfolio.Spec, draft.Unedited);

    private static Holdout? HoldoutOf(SpecDraft draft)
    {
        var holdout = draft.Unedited.Holdout.Without("periods", "share", "seed");
        holdout.Periods.Add(draft.HoldoutPeriods.Listed());
        if (draft.HoldoutShare is { } share)
        {
            holdout.Share = share;
            holdout.Seed = draft.HoldoutSeed ?? 1;
        }

        return holdout is { Periods.Count: 0 } && draft.HoldoutShare is null ? null : holdout;
    }

    /// <summary>The names that a cover's deductible and limit take, which no factor may have, used or not.</summary>
    private static IEnumerable<string> OptionNames(CoverSpec cover)
    {
        string[] NamesOf(OptionSpec? option, string kind) =>
            option is null ? [] : [kind, option.Column == "" ? $"{cover.Name}_{kind}" : option.Column];

        return [.. NamesOf(cover.Deductible, "deductible"), .. NamesOf(cover.Limit, "limit")];
    }

    private static HashSet<string> NamesUsedBy(Spec spec)
    {
        var terms = CoverDrafts.CoversOf(spec).SelectMany(CoverDrafts.TermsOf);
        return [.. terms.SelectMany(term => term.Split(':').Append(term)).Select(Cells.NameKey)];
    }

    /// <summary>Adds the spec's factors, and then every other column that has no role.</summary>
    private static void AddFactors(SpecDraft draft, Spec spec)
    {
        var policies = spec.Policies ?? new();
        string[] roles =
        [
            policies.MoreId.Count == 0 ? policies.Id : "",
            policies.Exposure,
            policies.Claims,
            policies.Amount,
            policies.Start,
            policies.End,
            policies.MeanAmount,
            policies.HistoryYears,
            policies.HistoryClaims,
            policies.Premium,
            policies.Offset,
        ];
        var fixedRelativities = CoverDrafts.CoversOf(spec).SelectMany(cover => cover.Frequency?.Fixed ?? []);
        var names = spec
            .Factors.Select(rule => rule.Name)
            .Concat(fixedRelativities.Select(given => given.Factor))
            .Concat(draft.ColumnNames.ExceptBy(roles.Select(Cells.NameKey), Cells.NameKey));
        var used = NamesUsedBy(spec);
        var known = draft.Factors.ConvertAll(factor => Cells.NameKey(factor.Name));
        foreach (var name in names.ExceptBy(known, Cells.NameKey))
        {
            // A column that a model uses without a rule is categorical.
            var declared = spec.Factors.FirstOrDefault(rule => rule.Name == name);
            var standard = used.Contains(Cells.NameKey(name))
                ? new()
                : draft.Portfolio.Spec.Factors.FirstOrDefault(starter => starter.Name == name);
            var factor = FactorDraft.Of(name, declared ?? standard, draft.Portfolio.Policies);
            factor.IsDeclared = declared is not null;
            draft.Factors.Add(factor);
        }
    }
}
