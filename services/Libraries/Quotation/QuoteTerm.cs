using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A single quote's length of cover: from its own fields, or from its risk under a file's column names.</summary>
/// <param name="Term">The length of cover.</param>
/// <param name="StartInRisk">The first day of cover, if the risk's own dates gave the length.</param>
internal readonly record struct QuoteTerm(CoverTerm Term, DateOnly? StartInRisk = null)
{
    public static QuoteTerm Read(CheckedProduct product, QuoteInput input, RiskTexts texts, DateOnly start)
    {
        double? stated = input.HasExposure ? input.Exposure : null;
        double? dated = input.EndDate.Length > 0 ? YearsTo(input.EndDate, start, DateColumns.Standard) : null;
        var (exposureText, unit) = ExposureInRisk(product.Term, texts);
        double? inRisk = null;

        // A band's name gives no length, which is no fault if the request gives it elsewhere.
        if (exposureText is not null && !((stated ?? dated) is not null && NamesABand(product, exposureText)))
        {
            inRisk = unit.ToYears(Cells.ParseNumber(exposureText, "exposure", input.Decimal));
        }

        if ((stated ?? inRisk ?? dated) is not { } years)
        {
            return DatesInRisk(product.Term, texts, start);
        }

        // A rating factor can be the exposure, so a caller may have to say it twice.
        var term = CoverTerm.Of(years);
        InputException.Unless(
            CoverColumns.Agree(years, inRisk ?? years) && CoverColumns.Agree(years, dated ?? years),
            "Give the length of cover once: as end_date or as exposure. The request has two that differ.",
            "exposure"
        );
        return new QuoteTerm(term);
    }

    public static Notice OtherStart(DateOnly inRisk, DateOnly start) =>
        new(
            "other-start",
            $"The risk's cover starts on {Days.Text(inRisk)}, but the version is that of {Days.Text(start)}. "
                + "Give the first day of cover as the quote's start_date."
        );

    private static (string? Text, ExposureUnit Unit) ExposureInRisk(CoverColumns columns, RiskTexts texts)
    {
        foreach (var column in columns.Exposures)
        {
            if (texts.Take(column.Name) is { } text)
            {
                return (text, column.Unit);
            }
        }

        return (null, ExposureUnit.Years);
    }

    private static bool NamesABand(CheckedProduct product, string text) =>
        product
            .Covers.SelectMany(cover => cover.Rates.Readers)
            .Any(reader =>
                reader.Variable.Kind == VariableKind.Banded
                && product.Term.Exposures.Any(column => column.Name == reader.Variable.Column)
                && reader.Level(text) >= 0
            );

    private static QuoteTerm DatesInRisk(CoverColumns columns, RiskTexts texts, DateOnly quoteStart)
    {
        var names = columns.OwnDates is { } own && texts.Take(own.End) is not null ? own : DateColumns.Standard;
        var endText = texts.Take(names.End);
        if (endText is null || (names != columns.OwnDates && Cells.IsMissing(endText)))
        {
            return new QuoteTerm(CoverTerm.OneYear);
        }

        var start = texts.Take(names.Start) is { } text ? Days.Parse(text, $"risk.{names.Start}") : quoteStart;
        var years = YearsTo(endText, start, names with { End = $"risk.{names.End}" });
        return new QuoteTerm(CoverTerm.Of(years), start);
    }

    private static double YearsTo(string endText, DateOnly start, DateColumns names)
    {
        var years = CoverDates.Years(start, Days.Parse(endText, names.End), names.EndExclusive);
        InputException.Unless(
            years > 0,
            "The last day of cover must not be before the first, nor 100 years after it.",
            names.End
        );
        return years;
    }
}
