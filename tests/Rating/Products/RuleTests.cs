using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Scoring;
using Ratebook.Rating.Specs;
using Ratebook.Rating.Tests.Exchange;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Products;

/// <summary>Rules, an underwriter's change and bounds on renewals, against figures worked out by hand.</summary>
public sealed class RuleTests
{
    private const string Grouped = """
        section,name,level,second level,value
        premium,base,,,100
        relativity,area,city,,1
        relativity,area,outside,,1
        group,area,outside,town,
        group,area,outside,country,
        """;

    private static readonly Tariff Typed = Read(TypedProduct.Text);

    [Fact]
    public void Each_step_is_a_line()
    {
        var input = Risk($"{TypedProduct.Risk}, damage=yes, use=business, second_car=yes, last_premium=220");
        input.Discretion = new() { Change = 0.25, Reason = "Tows a caravan" };

        var quote = Typed.QuoteFor(input);

        // 220 × 0.9 = 198, and 54 more for damage × 1.5. With the underwriter 315, then 335, but at most 220 × 1.15 / 1.1.
        (string, string, string)[] ofThePolicy =
        [
            ("rule", "second car", "-22.00"),
            ("rule", "business", "54.00"),
            ("underwriter", "Tows a caravan", "63.00"),
            ("fixed-expense", "", "20.00"),
            ("renewal", "", "-105.00"),
            ("tax", "", "23.00"),
        ];
        Assert.Equal(
            ofThePolicy,
            quote.Lines.Where(line => line.Cover is "").Select(line => (line.Kind, line.Name, line.Amount))
        );
        Assert.Equal(
            [("liability", "100.00"), ("damage", "120.00")],
            quote.Covers.Select(part => (part.Cover, part.Amount))
        );
        Assert.Equal("253.00", quote.Total);
    }

    [Fact]
    public void Half_a_year_is_bounded_by_the_share_that_a_whole_year_would_be()
    {
        // A year costs 462, and is capped at 345. Half a year costs (200 + 20) × 1.1 = 242.
        var quote = Typed.QuoteFor($"{TypedProduct.Risk}, birth=2004-01-01, zip=0100, exposure=0.5, last_premium=300");

        Assert.Equal(("180.71", "345.00"), (quote.Total, quote.AnnualTotal));
    }

    [Fact]
    public void A_declined_risk_has_no_amount_and_a_referred_one_a_warning()
    {
        var declined = Typed.QuoteFor($"{TypedProduct.Risk}, birth=2010-01-01, zip=0100");
        var referred = Typed.QuoteFor($"{TypedProduct.Risk}, birth=2007-01-01, zip=0100");

        Assert.Equal(("decline", ""), (declined.Outcome, declined.Total));
        Assert.Equal(["too young", "young in town"], declined.Reasons.Select(reason => reason.Rule));
        Assert.Empty(declined.Lines);
        Assert.Contains(
            "A young driver in a busy zone",
            Assert.Single(referred.Warnings).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Leaving_a_value_out_loses_a_discount_but_does_not_avoid_a_load()
    {
        const string Rest = "birth=1980-01-01, zip=9200, damage=no";

        Assert.Equal("rule-not-applied", Assert.Single(Typed.QuoteFor($"{Rest}, use=private").Warnings).Code);
        Fits.Refused(() => Typed.QuoteFor($"{Rest}, second_car=no"), "The rule 'business' needs 'use'");
    }

    [Fact]
    public void The_effects_on_a_book_are_those_by_hand()
    {
        var book = Fits.Csv(
            """
            birth,start_date,zip,damage,use,second_car,last_premium
            1980-01-01,2027-03-01,9200,yes,business,no,
            1980-01-01,2027-03-01,0100,no,private,yes,100
            1980-01-01,2027-03-01,9200,no,private,no,200
            2007-01-01,2027-03-01,0100,no,private,no,
            2010-01-01,2027-03-01,0100,no,private,yes,
            """
        );

        var effects = Comparing.MeasureRules(Typed, book);

        // The totals are 330, 115 for 220, 180 for 132, and 462.
        (string, int, double)[] byHand =
        [
            ("discount", 1, -22),
            ("load", 1, 66),
            ("refer", 1, 462),
            ("decline", 1, 0),
            ("renewal-cap", 1, -105),
            ("renewal-floor", 1, 48),
        ];
        Assert.Equal(byHand, effects.Rows.Select(row => (row.Kind, row.Policies, Math.Round(row.Amount, 6))));
        Assert.Equal((5, 1087), (effects.Policies, Math.Round(effects.Total, 6)));
    }

    [Theory]
    [InlineData("[0]", "none", "decline")]
    [InlineData("[none]", "0", "decline")]
    [InlineData("[500]", "€ 500", "decline")]
    [InlineData("[500]", "", "decline")]
    [InlineData("{below: 100}", "None", "decline")]
    [InlineData("{from: 100}", "none", "accept")]
    public void A_rule_on_a_deductible_holds_however_the_amount_is_written(
        string condition,
        string chosen,
        string outcome
    )
    {
        var tariff = WithRule(Typed, $"deductible: {condition}");

        Assert.Equal(outcome, tariff.QuoteFor($"{TypedProduct.Risk}, damage=yes, deductible={chosen}").Outcome);
        Assert.Equal(
            [outcome],
            tariff
                .Priced($"birth,start_date,zip,damage,deductible\n1980-01-01,2027-03-01,9200,yes,{chosen}\n")
                .Texts("outcome")
        );
    }

    [Fact]
    public void A_groups_name_is_no_way_round_a_rule_on_its_members()
    {
        var onSome = WithRule(Read(Grouped), "area: [town]");
        var onAll = WithRule(Read(Grouped), "area: [town, country]");

        Assert.Equal("accept", onSome.QuoteFor("area=country").Outcome);
        Fits.Refused(() => onSome.QuoteFor("area=outside"), "needs a member of the group, not 'outside'");
        Assert.Equal("decline", onAll.QuoteFor("area=outside").Outcome);
    }

    [Fact]
    public void A_rule_must_say_whose_deductible_it_reads()
    {
        var tariff = Typed.Clone();
        tariff.Covers.Add(new RatedCover(tariff.Covers[1]) { Name = "glass" });
        tariff.Covers[1].Rates.Fields[0].Column = "damage_deductible";
        tariff.Covers[2].Rates.Fields[0].Column = "glass_deductible";

        Fits.Refused(
            () => new CheckedProduct(WithRule(tariff, "deductible: [0]")),
            "damage_deductible, glass_deductible"
        );
    }

    [Fact]
    public void A_record_that_only_a_rule_reads_is_asked_for_and_renewed()
    {
        var product = new CheckedProduct(WithRule(Typed, "damage_history_claims: {from: 2}"));
        var input = Risk("birth=1980-01-01, zip=9200, damage=yes, damage_history_years=3, damage_history_claims=1");
        var saved = new SavedQuote { Input = input, Quote = product.QuoteFor(input) };

        var next = RenewalRisk.NextYear(saved, product, claims: 0, new Dictionary<string, int> { ["damage"] = 1 });

        Assert.Contains(product.Inputs, field => field.Name == "damage_history_years");
        Assert.Empty(saved.Quote.Warnings);
        Assert.Equal("decline", product.QuoteFor(next).Outcome);
    }

    [Theory]
    [InlineData("zone: [bussy]", "Did you mean 'busy'?")]
    [InlineData("age: [young]", "no number and no band")]
    [InlineData("age: {from: 30, below: 20}", "can never hold")]
    [InlineData("deductible: [501]", "not a level of 'deductible'")]
    public void A_rule_that_cannot_hold_is_refused_by_its_name(string condition, string message) =>
        Fits.Refused(() => new CheckedProduct(WithRule(Typed, condition)), "The rule 'stop'", message);

    [Theory]
    [InlineData(0.51, "Why", "allows from -20 % to 50 %")]
    [InlineData(-0.1, " ", "needs a reason")]
    public void An_underwriter_stays_within_the_bounds_and_gives_a_reason(double change, string reason, string message)
    {
        var input = Risk(TypedProduct.Risk);
        input.Discretion = new() { Change = change, Reason = reason };

        Fits.Refused(() => Typed.QuoteFor(input), message);
    }

    private static Tariff WithRule(Tariff tariff, string condition)
    {
        var changed = tariff.Clone();
        changed.Rules.Clear();
        changed.Rules.Add(
            SpecReader.Rules($"[{{name: stop, when: {{{condition}}}, outcome: decline}}]", "rules").Rules
        );
        return changed;
    }
}
