using System.Text;
using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Tests.Products;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Exchange;

public sealed class ProductTableTests
{
    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public void A_typed_product_goes_there_and_back(string format)
    {
        var typed = Read(TypedProduct.Text);

        Assert.Equal(typed, Read(typed.Export(format)));
    }

    [Fact]
    public void Labels_types_and_reasons_are_kept()
    {
        var tariff = Read(new RandomProduct(1).Json());

        var imported = Read(tariff.Export("csv"));

        Assert.Equal(
            tariff.Covers.Select(cover => (cover.Name, cover.Label, cover.Held, string.Join('+', cover.Types_))),
            imported.Covers.Select(cover => (cover.Name, cover.Label, cover.Held, string.Join('+', cover.Types_)))
        );
        Assert.Equal(tariff.Rules, imported.Rules);
    }

    [Fact]
    public void An_export_that_was_sorted_keeps_its_first_cover()
    {
        var lines = Encoding.UTF8.GetString(Read(TypedProduct.Text).Export("csv")).TrimEnd().Split('\n');

        var sorted = Read(string.Join('\n', [lines[0], .. lines[1..].Order(StringComparer.Ordinal)]));

        Assert.Equal(["liability", "damage"], sorted.Covers.Select(cover => cover.Name));
        Assert.Equal("209.00", sorted.QuoteFor($"{TypedProduct.Risk}, damage=yes, bonus_malus_level=0").Total);
    }

    [Fact]
    public void Two_lists_for_one_field_must_both_still_hold()
    {
        var tariff = Read(TypedProduct.Text);
        tariff.Rules[1].When[0].Levels.Add("taxi");
        tariff.Rules[1].When.Add(new Condition { Field = "use", Levels = { "taxi", "private" } });

        Assert.Equal(tariff.Rules, Read(tariff.Export("csv")).Rules);
    }

    [Fact]
    public void A_table_without_covers_may_have_remarks_under_that_name() =>
        Assert.Equal("100.00", Read("section,name,value,cover\npremium,base,100,third party\n").QuoteFor("").Total);

    [Theory]
    [InlineData("premium,damage,base", "premium,damag,base", "row 39: 'damag' is not a cover. Did you mean 'damage'?")]
    [InlineData("premium,damage,base", "premium,,base", "row 39: it needs its cover's name")]
    [InlineData("premium,damage,base,,,200,,\n", "", "cover 'damage' has no base premium")]
    [InlineData("loading,,tax", "loading,damage,tax", "row 4: 'damage' under 'cover' would have no effect")]
    [InlineData("max,,,15%", "max,,,15", "row 7: its value is a change")]
    [InlineData("discretion,,min,,,-0.2", "discretion,,min,,,0.2", "row 8: 'discretion' needs a 'min' of at most 0")]
    [InlineData("second car,,,0.9", "second car,,,10%", "row 10: a rule's factor takes no % sign")]
    [InlineData("second car,,,0.9", "second car,,,-1", "row 10: The rule 'second car' needs a factor above 0")]
    [InlineData("when,,second car", "when,,secnd car", "row 11: 'secnd car' is not a rule")]
    [InlineData("rule,,business", "rule,,second car", "row 12: the rule 'second car' is there twice")]
    [InlineData("business,damage", "business,glass", "row 13: 'glass' is not a cover")]
    [InlineData(",refer,", ",reffer,", "row 15: 'reffer' is not a value of this row")]
    [InlineData("town,zone,busy", "town,zone,bussy", "row 17: The rule 'young in town' lists 'bussy'")]
    [InlineData("when below,,too young,age,,18,,\n", "", "row 18: The rule 'too young' needs a condition")]
    [InlineData("too young,age,,18", "too young,zone,,18", "row 19: The rule 'too young' gives a range for 'zone'")]
    [InlineData("entry,,,1", "entry,,,3", "row 26: the scale has no level 3")]
    [InlineData("level,liability,,2,", "level,liability,,3,", "row 29: 'level' must count from 0")]
    [InlineData(",,1,,2,1,", ",,1,,2,2,", "row 34: 'claims' must count from 0")]
    [InlineData("500,,0.6", "500,,0.95", "row 42: the deductible 500 would cost more than 100")]
    [InlineData("deductible,100,", "deductible,some,", "row 41: 'some' is no plain amount")]
    [InlineData("sale,damage,deductible,500", "sale,damage,deductible,250", "row 45: '250' is not a level")]
    [InlineData("default,damage,deductible,500", "default,damage,deductible,100", "row 46: 'deductible' can have one")]
    [InlineData("birth,start_date", "birth,", "row 47: it needs the name of a column of dates")]
    [InlineData("9200,calm", "0100,calm", "row 51: the lookup 'zone' has the key '0100' already")]
    [InlineData("9200,calm", "9200,", "row 51: it needs a value of 'zone'")]
    [InlineData("lookup,,zone,9200", "lookup,,zones,9200", "row 51: the lookup 'zones' has no row")]
    public void A_faulty_row_is_refused_by_its_number(string before, string after, string message) =>
        Fits.Refused(() => Read(TypedProduct.Edited(before, after)), "rates.csv", message);

    [Fact]
    public void A_damaged_product_gives_only_clear_errors()
    {
        string[] words =
        [
            "",
            "0",
            "-1",
            "3",
            "1e308",
            "x",
            "damage",
            "age",
            "zone",
            "when",
            "rule",
            "cover",
            "lookup",
            "scale",
            "none",
        ];
        var lines = TypedProduct.Text.Split('\n');
        var random = new Random(18);
        var read = 0;
        for (var count = 0; count < 1500; count++)
        {
            string[] changed = [.. lines];
            var row = random.Next(changed.Length);
            var cells = changed[row].Split(',');
            cells[random.Next(cells.Length)] = words[random.Next(words.Length)];
            changed[row] = count % 10 == 0 ? "" : string.Join(',', cells);

            var failure = Record.Exception(() => Read(Read(string.Join('\n', changed)).Export("csv")));

            Assert.True(failure is null or InputException, $"{changed[row]}: {failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 100, 1000);
    }
}
