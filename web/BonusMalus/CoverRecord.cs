using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Web.Quotes;

namespace Ratebook.Web.BonusMalus;

/// <summary>A new driver's risk, to be priced with other records or levels in one of its covers.</summary>
/// <param name="Tariff">The version that priced it.</param>
/// <param name="Risk">It has no record.</param>
/// <param name="Part">The cover's part of its quote.</param>
public sealed record CoverRecord(DescribeTariffResponse Tariff, QuoteInput Risk, CoverPart Part)
{
    public int Levels => FieldsIn(FieldRoles.Scale)[0].Levels.Count;

    /// <summary>A tariff without covers is its own one part.</summary>
    public static IReadOnlyList<CoverPart> PartsOf(Quote quote)
    {
        if (quote.Covers.Count > 0 || quote.IsDeclined())
        {
            return quote.Covers;
        }

        var whole = new CoverPart { Scale = quote.Scale, BonusMalusFactor = quote.BonusMalusFactor };
        if (quote.HasPriorShape)
        {
            whole.PriorShape = quote.PriorShape;
            whole.PriorRate = quote.PriorRate;
        }

        return [whole];
    }

    public QuoteInput AtLevel(int level)
    {
        var input = new QuoteInput(Risk) { AcceptsDecline = true };
        input.Risk[FieldsIn(FieldRoles.Scale)[0].Name] = Links.Text(level);
        return input;
    }

    public QuoteInput With(int years, int claims)
    {
        var input = new QuoteInput(Risk) { AcceptsDecline = true };

        // Each cover but the first has its record in fields of its own.
        if (FieldsIn(FieldRoles.History) is [var ofYears, var ofClaims, ..])
        {
            input.Risk[ofYears.Name] = Links.Text(years);
            input.Risk[ofClaims.Name] = Links.Text(claims);
        }
        else
        {
            input.History = new History { Years = years, Claims = claims };
        }

        return input;
    }

    private List<RatingField> FieldsIn(string role) =>
        [
            .. Tariff.Fields.Where(field =>
                field.Role == role && (Part.Cover == "" || field.Covers.Contains(Part.Cover))
            ),
        ];
}
