using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Rating.Tests.Exchange;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Products;

/// <summary>What a customer gives: dates, keys of lookups and the choice of covers.</summary>
public sealed class InputTests
{
    private static readonly Tariff Typed = Read(TypedProduct.Text);

    [Theory]
    [InlineData("2002-03-02", "2027-03-01", "242.00")]
    [InlineData("2002-03-01", "2027-03-01", "132.00")]
    [InlineData("2004-02-29", "2029-02-28", "242.00")]
    [InlineData("2004-02-29", "2029-03-01", "132.00")]
    [InlineData("1.3.2002", "2027-03-01", "132.00")]
    public void A_driver_is_25_on_the_birthday(string birth, string start, string total)
    {
        var input = Risk($"birth={birth}, zip=9200, damage=no, use=private");
        input.StartDate = start;

        Assert.Equal(total, Typed.QuoteFor(input).Total);
        Assert.Equal(
            [total],
            Typed.Priced($"birth,start_date,zip,damage,use\n{birth},{start},9200,no,private\n").Texts("total_premium")
        );
    }

    [Fact]
    public void An_unlisted_key_gets_the_default_with_a_warning_or_else_is_refused()
    {
        var strict = Read(TypedProduct.Edited("lookup default,,zone,,calm,,,\n", ""));

        Assert.Equal("lookup-default", Assert.Single(Typed.QuoteFor($"{TypedProduct.Risk}, zip=7777").Warnings).Code);
        Fits.Refused(
            () => strict.QuoteFor($"{TypedProduct.Risk}, zip=7777"),
            "'7777' is not in the lookup table of zone"
        );
    }

    [Theory]
    [InlineData("zip=100", "but '0100' is")]
    [InlineData("birth=2030-01-01", "birth is after start_date")]
    [InlineData("birth=yesterday", "'yesterday' is not a date")]
    [InlineData("damage=perhaps", "whether the cover 'damage' is held")]
    [InlineData("damage=yes, deductible=100", "Cover 'damage': deductible: '100' is not a deductible on sale")]
    [InlineData("bonus_malus_level=1.5", "a whole number from 0 to 2")]
    [InlineData("last_premium=-5", "Leave it empty for new business")]
    public void A_quote_and_a_row_of_a_file_are_refused_alike(string change, string message)
    {
        var risk = Risk($"{TypedProduct.Risk}, {change}");

        var row = Typed.Priced($"{string.Join(',', risk.Risk.Keys)}\n{string.Join(',', risk.Risk.Values)}\n");

        Fits.Refused(() => Typed.QuoteFor(risk), message);
        Assert.Contains(message, row.Texts("error")[0], StringComparison.Ordinal);
        Assert.Equal([""], row.Texts("total_premium"));
    }

    [Fact]
    public void A_sum_insured_may_also_say_who_holds_its_cover()
    {
        var book = new LayeredBook(2000);
        var spec = LayeredBook.Spec.Replace("held: theft", "held: value", StringComparison.Ordinal);

        var product = new CheckedProduct(Fits.Fit(Fits.Files(book.PoliciesCsv, book.ClaimsCsv), spec));

        Assert.Equal(FieldKind.Numeric, product.Inputs.Single(field => field.Name == "value").Kind);
        Assert.Single(product.QuoteFor(Risk("birth=1980-01-01, zip=0100, damage=no, value=")).Covers);
        Assert.Equal(2, product.QuoteFor(Risk("birth=1980-01-01, zip=0100, damage=no, value=9000")).Covers.Count);
    }

    [Fact]
    public void A_renewal_moves_the_age_the_level_and_last_years_premium_on()
    {
        var product = new CheckedProduct(Typed);
        var input = Risk($"{TypedProduct.Risk}, birth=2002-06-01, start_date=");
        var saved = new SavedQuote { Input = input, Quote = product.QuoteFor(input) };

        var next = RenewalRisk.NextYear(saved, product, claims: 0);

        // At 25 and on level 0 the minimum of 110 would apply, but 242 falls by at most 10 %.
        Assert.Equal(
            ("2028-03-01", "0", "242.00"),
            (next.Risk["start_date"], next.Risk["bonus_malus_level"], next.Risk["last_premium"])
        );
        Assert.Equal("217.80", product.QuoteFor(next).Total);
        Assert.Equal("217.80", saved.Quote.NextYearTotals[0]);
    }

    [Theory]
    [InlineData("zip,zone\n0100,busy\n9200,\n", "row 3")]
    [InlineData("zip,zone\n0100,busy\n9200,calm\n0100,calm\n", "rows 2 and 4")]
    public void A_faulty_lookup_file_is_refused_by_its_row(string text, string message) =>
        Fits.Refused(() => LookupFile.Read(Fits.Csv(text, "zones.csv"), new Lookup()), "zones.csv", message);

    [Theory]
    [InlineData("types: [theft]", "types: [thieft]", "Cover 'theft': None of the claims belongs to it")]
    [InlineData("types: [theft]", "types: [theft, damage]", "in both 'damage' and 'theft'")]
    [InlineData("held: theft", "held: birth", "whether the cover 'theft' is held")]
    [InlineData("sum_insured: value", "sum_insured: worth", "Cover 'theft'")]
    [InlineData(", '9200': calm", "", "'9200' is not in the lookup table of zone")]
    public void A_fit_names_the_cover_or_the_key_at_fault(string before, string after, string message)
    {
        var book = new LayeredBook(2000);
        var spec = LayeredBook.Spec.Replace(before, after, StringComparison.Ordinal);

        Fits.Refused(() => Fits.Fit(Fits.Files(book.PoliciesCsv, book.ClaimsCsv), spec), message);
    }
}
