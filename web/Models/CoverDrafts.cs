using Google.Protobuf.Collections;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;
using Ratebook.Web.Tariffs;

namespace Ratebook.Web.Models;

/// <summary>Between a cover and its form. Each part keeps the fields that the form does not edit.</summary>
internal static class CoverDrafts
{
    /// <summary>The fields that a cover has, and that a spec without covers has at its top.</summary>
    public static readonly string[] ModelFields =
    [
        "frequency",
        "severity",
        "tail",
        "credibility",
        "bonus_malus",
        "deductible",
        "limit",
        "sum_insured",
    ];

    private const string Backward = "backward";

    private static readonly string[] SeverityFields =
    [
        "family",
        "factors",
        "select",
        "penalty",
        "auto_penalty",
        "seed",
    ];

    private static readonly string[] FrequencyFields =
    [
        .. SeverityFields,
        "zero_factors",
        "auto_zero_factors",
        "fixed",
        "auto_interactions",
    ];

    /// <summary>A form for a cover of a draft, which must have its factors already.</summary>
    public static CoverDraft ToDraft(this CoverSpec spec, SpecDraft draft)
    {
        var frequency = spec.Frequency ?? new();
        var cover = new CoverDraft
        {
            Origin = spec,
            Name = spec.Name,
            Label = spec.Label,
            Types = [.. spec.Types_],
            Held = spec.Held,
            FrequencyFamily = frequency.Family == "" ? "poisson" : frequency.Family,
            SeverityFamily = spec.Severity?.Family is "" ? "gamma" : spec.Severity?.Family ?? "",
            SelectsFrequency = frequency.Select == Backward,
            SelectsSeverity = spec.Severity?.Select == Backward,
            SearchesZeroFactors = frequency.AutoZeroFactors,
            FindsPairs = frequency.AutoInteractions,
            FrequencyPenalty = PenaltyDraft.Of(frequency),
            SeverityPenalty = PenaltyDraft.Of(spec.Severity ?? new()),
            Fixed = [.. frequency.Fixed.Select(given => new FixedLevel(given.Factor, given.Level, given.Relativity))],
            ClassFloor = spec.Credibility?.Floor.If(spec.Credibility.HasFloor),
            ClassCap = spec.Credibility?.Cap.If(spec.Credibility.HasCap),
            Tail = TailDraft.Of(spec.Tail, draft.Version),
            BonusMalus = BonusMalusDraft.Of(spec.BonusMalus),
            Deductible = OptionDraft.Of(spec.Deductible),
            Limit = OptionDraft.Of(spec.Limit),
            SumInsured = spec.SumInsured,
            Trend = TrendDraft.OfCover(spec.Trend),
            Development = DevelopmentDraft.Of(spec.Development),
        };
        foreach (var part in Enum.GetValues<ModelPart>())
        {
            foreach (var term in TermsOf(spec, part))
            {
                cover.Use(draft.ListTerm(term), part);
            }
        }

        return cover;
    }

    public static CoverSpec ToMessage(this CoverDraft cover, SpecDraft draft) =>
        new(cover.ToSorting())
        {
            Frequency = FrequencyOf(cover, draft),
            Severity = cover.HasSeverity ? SeverityOf(cover, draft) : null,
            Tail = cover.Tail.Kind == TailKind.None ? null : TailOf(cover, draft),
            Credibility = cover.Terms[ModelPart.Classes].Count > 0 ? ClassesOf(cover, draft) : null,
            BonusMalus = cover.BonusMalus.ToMessage().UnlessEmpty(),
            Limit = cover.Limit.ToMessage(),
            SumInsured = cover.SumInsured,
            Trend = cover.Trend.ToMessage(cover.Key("trend")),
        };

    /// <summary>A cover without its models: what finds its policies and develops its claims.</summary>
    public static CoverSpec ToSorting(this CoverDraft cover) =>
        new(cover.Origin.Without([.. ModelFields, "types", "trend", "development"]))
        {
            Name = cover.Name,
            Label = cover.Label.Trim(),
            Types_ = { cover.Types },
            Held = cover.Held,
            Deductible = cover.Deductible.ToMessage(),
            Development = cover.Development.ToMessage(cover.Key("development")),
        };

    /// <summary>A spec's covers, or else its own models as a cover without a name.</summary>
    public static IList<CoverSpec> CoversOf(Spec spec)
    {
        if (spec.Covers.Count > 0)
        {
            return spec.Covers;
        }

        var own = new CoverSpec();
        foreach (var name in ModelFields)
        {
            var value = Spec.Descriptor.FindFieldByName(name).Accessor.GetValue(spec);
            CoverSpec.Descriptor.FindFieldByName(name).Accessor.SetValue(own, value);
        }

        return [own];
    }

    /// <summary>The reverse of <see cref="CoversOf"/>.</summary>
    public static void SetCovers(Spec spec, IReadOnlyList<CoverSpec> covers)
    {
        if (covers is not [{ Name: "" } own])
        {
            spec.Covers.Add(covers);
            return;
        }

        foreach (var name in ModelFields)
        {
            var value = CoverSpec.Descriptor.FindFieldByName(name).Accessor.GetValue(own);
            Spec.Descriptor.FindFieldByName(name).Accessor.SetValue(spec, value);
        }
    }

    /// <summary>The terms of all parts, and the factors with fixed relativities.</summary>
    public static IEnumerable<string> TermsOf(CoverSpec cover) =>
        Enum.GetValues<ModelPart>()
            .SelectMany(part => TermsOf(cover, part))
            .Concat(cover.Frequency?.Fixed.Select(given => given.Factor) ?? []);

    private static RepeatedField<string> TermsOf(CoverSpec cover, ModelPart part) =>
        part switch
        {
            ModelPart.Frequency => cover.Frequency?.Factors,
            ModelPart.Zero => cover.Frequency?.ZeroFactors,
            ModelPart.Severity => cover.Severity?.Factors,
            ModelPart.Extreme => cover.Tail?.Factors,
            _ => cover.Credibility?.Classes,
        } ?? [];

    private static FrequencySpec FrequencyOf(CoverDraft cover, SpecDraft draft)
    {
        var fixedRelativities = cover.Fixed.Select(given => new FixedRelativity
        {
            Factor = given.Factor,
            Level = given.Level,
            Relativity = given.Relativity,
        });
        var frequency = new FrequencySpec(cover.Origin.Frequency.Without(FrequencyFields))
        {
            Family = cover.FrequencyFamily,
            AutoInteractions = cover.FindsPairs,
            Factors = { Used(cover, draft, ModelPart.Frequency) },
            ZeroFactors = { Used(cover, draft, ModelPart.Zero) },
            AutoZeroFactors = cover.HasZeroPart && cover.SearchesZeroFactors,
            Select = cover.SelectsFrequency ? Backward : "",
            Fixed = { fixedRelativities },
        };
        cover.FrequencyPenalty.AddTo(frequency);
        return frequency;
    }

    private static SeveritySpec SeverityOf(CoverDraft cover, SpecDraft draft)
    {
        var severity = new SeveritySpec(cover.Origin.Severity.Without(SeverityFields))
        {
            Family = cover.SeverityFamily,
            Factors = { Used(cover, draft, ModelPart.Severity) },
            Select = cover.SelectsSeverity ? Backward : "",
        };
        cover.SeverityPenalty.AddTo(severity);
        return severity;
    }

    private static TailSpec TailOf(CoverDraft cover, SpecDraft draft)
    {
        var origin = cover.Origin.Tail;
        string[] edited = ["threshold", "limit", "seed", "frequency", "factors"];

        // The form hides the scan's settings beside a given threshold, so a spec that has both keeps them.
        var keepsScan = origin is { HasThreshold: true } && cover.Tail.Kind == TailKind.Given;
        var unedited = origin.Without(keepsScan ? edited : [.. edited, "from", "to", "step", "max_share"]);
        var tail = unedited.With(cover.Tail.ToMessage());
        tail.Factors.Add(Used(cover, draft, ModelPart.Extreme));
        var isDefault = cover.Tail.Frequency == TailDraft.DefaultFrequency(tail, draft.Version);
        tail.Frequency = isDefault && string.IsNullOrEmpty(origin?.Frequency) ? "" : cover.Tail.Frequency;
        return tail;
    }

    private static CredibilitySpec ClassesOf(CoverDraft cover, SpecDraft draft)
    {
        var credibility = cover.Origin.Credibility.Without("classes", "floor", "cap");
        credibility.Classes.Add(Used(cover, draft, ModelPart.Classes));
        cover.ClassFloor.IfGiven(floor => credibility.Floor = floor);
        cover.ClassCap.IfGiven(cap => credibility.Cap = cap);
        return credibility;
    }

    // The order of terms decides which is dropped as aliased, and the order of classes names them, so a spec's own is kept.
    private static List<string> Used(CoverDraft cover, SpecDraft draft, ModelPart part)
    {
        var given = TermsOf(cover.Origin, part).Select(Cells.NameKey).ToList();
        int Place(string term) => given.IndexOf(Cells.NameKey(term)) is >= 0 and var place ? place : int.MaxValue;

        return cover.Has(part) ? [.. draft.Terms.Where(cover.Terms[part].Contains).OrderBy(Place)] : [];
    }
}
