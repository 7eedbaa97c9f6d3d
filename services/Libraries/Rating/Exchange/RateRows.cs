using System.Globalization;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>Lays a tariff out as rows: what people look for first, then what a program needs besides.</summary>
internal static class RateRows
{
    public const string BasePremiumName = "base";
    public const string ExtremePremiumName = "extreme";
    public const string HistoryYearsName = "history years column";
    public const string HistoryClaimsName = "history claims column";
    public const string PricedForName = "priced for";
    public const string Flat = "flat";
    public const string Proportional = "proportional";

    public static List<RateRow> Of(CheckedProduct product)
    {
        var tariff = product.Message;
        RateRow[] terms = [.. LoadingRows.Of(tariff.Loadings), .. BoundRows.Of(tariff), .. RuleRows.Of(tariff.Rules)];

        // Lookup tables come last, since they can be far longer than all the rest.
        var derived = tariff.Derived.OrderBy(field => field.Lookup is not null).SelectMany(DerivedRows.Of);
        if (!product.HasCovers)
        {
            return [.. Heading(tariff), .. Premiums(tariff), .. terms, .. Details(new RateCard(tariff)), .. derived];
        }

        var covers = tariff.Covers.SelectMany(
            (cover, place) => OfCover(cover, place, product.Covers[place].Rates.Message)
        );
        return [.. Heading(tariff), .. terms, .. covers, .. derived];
    }

    private static IEnumerable<RateRow> OfCover(RatedCover cover, int place, Tariff view)
    {
        RateRow[] rows =
        [
            .. CoverRows.Of(cover, place),
            .. RecordColumns(view),
            .. Premiums(view),
            .. Details(new RateCard(view)),
        ];
        return rows.Select(row => row with { Cover = cover.Name });
    }

    private static IEnumerable<RateRow> Premiums(Tariff tariff) =>
        [
            BasePremium(tariff),
            .. ExtremePremium(tariff.Extreme),
            .. tariff.Factors.SelectMany(factor => Relativities(tariff, factor)),
            .. tariff.Factors.SelectMany(ExtremeRelativities),
        ];

    private static IEnumerable<RateRow> Details(RateCard card) =>
        [
            .. BonusMalusRows.Of(card),
            .. ScaleRows.Of(card.Tariff.BonusMalus?.Scale),
            .. card.Tariff.Fields.SelectMany(field => FieldRows.Of(card.Tariff, field)),
            .. Classes(card.Tariff.Classes),
        ];

    private static IEnumerable<RateRow> RecordColumns(Tariff tariff)
    {
        if (tariff.HistoryYearsColumn.Length > 0)
        {
            const string Note = "In a file of risks: the record";
            yield return new(RateSection.Tariff, HistoryYearsName, tariff.HistoryYearsColumn, Note);
            yield return new(RateSection.Tariff, HistoryClaimsName, tariff.HistoryClaimsColumn);
        }
    }

    private static IEnumerable<RateRow> Heading(Tariff tariff)
    {
        static RateRow Row(string name, object value, string note = "") => new(RateSection.Tariff, name, value, note);

        yield return Row("format version", (double)TariffFormat.Version, "Prices follow from the column 'value'.");
        yield return Row("name", tariff.Name);
        yield return Row("currency", tariff.Currency);
        if (tariff.PricedFor.Length > 0)
        {
            yield return Row(PricedForName, tariff.PricedFor, "The mean date of the claims that the rates are for");
        }

        yield return Row("exposure column", tariff.ExposureColumn, "In a file of risks: the length of cover");
        if (tariff.ExposureUnit.Length > 0)
        {
            yield return Row("exposure unit", tariff.ExposureUnit);
        }

        foreach (var row in tariff.Covers.Count == 0 ? RecordColumns(tariff) : [])
        {
            yield return row;
        }

        if (tariff.StartColumn.Length > 0)
        {
            yield return Row("start column", tariff.StartColumn, "In a file of risks: the first day of cover");
            yield return tariff.EndExclusive
                ? Row("exclusive end column", tariff.EndColumn, "The first day without cover")
                : Row("end column", tariff.EndColumn, "The last day of cover");
        }
    }

    private static RateRow BasePremium(Tariff tariff) =>
        new(RateSection.Premium, BasePremiumName)
        {
            Value = tariff.BasePremium.If(tariff.HasBasePremium),
            Frequency = tariff.BaseFrequency.If(tariff.HasBaseFrequency),
            Severity = tariff.BaseSeverity.If(tariff.HasBaseSeverity),
            Fitted = tariff.FittedBasePremium.If(tariff.HasFittedBasePremium),
            Zero = tariff.ZeroLogit.If(tariff.HasZeroLogit),
            Note = "Moderate claims of the base risk, for a year",
        };

    private static IEnumerable<RateRow> ExtremePremium(ExtremeRate? extreme)
    {
        if (extreme is null)
        {
            return [];
        }

        var premium = new RateRow(RateSection.Premium, ExtremePremiumName)
        {
            Value = extreme.Premium,
            Frequency = extreme.Frequency.If(extreme.HasFrequency),
            Severity = extreme.MeanClaim.If(extreme.HasMeanClaim),
            Fitted = extreme.FittedPremium.If(extreme.HasFittedPremium),
            Note = $"Extreme claims of {(extreme.Proportional ? "the base" : "any")} risk, for a year",
        };
        RateRow[] tail =
        [
            new(
                RateSection.Tail,
                "frequency",
                extreme.Proportional ? Proportional : Flat,
                "Whether extreme claims are in proportion to a risk's moderate ones"
            ),
            new(
                RateSection.Tail,
                "threshold",
                extreme.Threshold.If(extreme.HasThreshold),
                "Claims above it are extreme"
            ),
            new(RateSection.Tail, "shape", extreme.Shape.If(extreme.HasShape), "Generalised Pareto ξ"),
            new(RateSection.Tail, "scale", extreme.Scale.If(extreme.HasScale), "Generalised Pareto β"),
            new(RateSection.Tail, "limit", extreme.Limit.If(extreme.HasLimit), "The most that one claim costs"),
        ];
        return [premium, .. tail.Where(row => row.HasValue)];
    }

    private static IEnumerable<RateRow> Relativities(Tariff tariff, RateFactor factor)
    {
        var name = string.Join(':', factor.Fields);
        var note = ExponentNote(tariff, factor);
        var field = tariff.Fields.First(field => field.Name == factor.Fields[0]);
        var fallbacks = FallbackRows.SecondLevels(field);
        foreach (var rate in factor.Rates)
        {
            var wasObserved = rate.Exposure > 0;
            yield return new(RateSection.Relativity, name, rate.Selected, note.Length > 0 ? note : FoldsNote(rate))
            {
                Level = rate.Levels[0],
                SecondLevel = rate.Levels.ElementAtOrDefault(1) ?? fallbacks.GetValueOrDefault(rate.Levels[0], ""),
                Frequency = rate.Frequency.If(rate.HasFrequency),
                Severity = rate.Severity.If(rate.HasSeverity),
                Fitted = rate.Fitted.If(rate.HasFitted),
                Zero = rate.Zero.If(tariff.HasZeroLogit),
                Exposure = rate.Exposure.If(wasObserved),
                Claims = rate.Claims.If(wasObserved),
                Reason = rate.Reason,
            };
        }
    }

    private static IEnumerable<RateRow> ExtremeRelativities(RateFactor factor)
    {
        var name = string.Join(':', factor.Fields);
        foreach (var rate in factor.Rates.Where(rate => rate.HasExtreme))
        {
            yield return new(RateSection.ExtremeRelativity, name, rate.Extreme, "Of extreme to moderate claims")
            {
                Level = rate.Levels[0],
                SecondLevel = rate.Levels.ElementAtOrDefault(1) ?? "",
            };
        }
    }

    private static string FoldsNote(Rate rate)
    {
        static IEnumerable<string> Range(string name, Interval? range) =>
            range is null ? [] : [FormattableString.Invariant($"{name} {range.Lower:0.000} to {range.Upper:0.000}")];

        string[] ranges = [.. Range("frequency", rate.FrequencyInFolds), .. Range("severity", rate.SeverityInFolds)];
        return ranges.Length == 0 ? "" : $"Across folds: {string.Join(" and ", ranges)}";
    }

    // A numeric field's relativity applies once for each unit of distance from the field's reference.
    private static string ExponentNote(Tariff tariff, RateFactor factor)
    {
        var units = tariff
            .Fields.Where(field => field.Kind == FieldKind.Numeric && factor.Fields.Contains(field.Name))
            .Select(UnitsOf)
            .ToList();
        return units.Count == 0 ? "" : $"Raised to the power {string.Join(" × ", units)}";
    }

    private static string UnitsOf(RatingField field)
    {
        var reference = field.Reference.ToString(CultureInfo.InvariantCulture);
        return field.Log ? $"ln({field.Name} / {reference})" : $"({field.Name} − {reference})";
    }

    private static IEnumerable<RateRow> Classes(ClassTable? table)
    {
        if (table is null)
        {
            return [];
        }

        RateRow[] bounds =
        [
            new(RateSection.ClassBound, "floor", table.Floor.If(table.HasFloor), "The lowest factor that prices"),
            new(RateSection.ClassBound, "cap", table.Cap.If(table.HasCap), "The highest factor that prices"),
        ];
        return
        [
            .. table.Fields.Select(field => new RateRow(RateSection.ClassField, field)),
            new(RateSection.OtherClasses, "factor", table.Collective, "Of a class that is not listed"),
            .. bounds.Where(row => row.HasValue),
            .. table.Classes.Select(entry => new RateRow(RateSection.Class, entry.Class, entry.Factor)),
            .. table.Classes.SelectMany(Experience),
        ];
    }

    private static IEnumerable<RateRow> Experience(ClassFactor entry) =>
        entry.Periods.Select(period => new RateRow(RateSection.ClassExperience, entry.Class)
        {
            Level = period.Period,
            Value = period.Expected,
            Claims = period.Claims,
            Note = "Expected claims, and those observed",
        });
}
