using System.Text;
using ClosedXML.Excel;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;
using Ratebook.Rating.Tests.Exchange;
using static Ratebook.Rating.Tests.Fits;

namespace Ratebook.Rating.Tests.Pricing;

/// <summary>Values that a field does not list: those priced by a fallback, and those of an other level.</summary>
public sealed class UnseenLevelTests
{
    // A degree of latitude is 111.2 km, so the limit of 50 km lies between 0.44 and 0.46 degrees.
    private const string Table = """
        section,name,level,second level,value
        premium,base,,,100
        relativity,zip,1000,,1
        relativity,zip,(north),4 51,2
        relativity,zip,(south),4 50,3
        relativity,model,Panda,,1
        relativity,model,Clio,,1.5
        relativity,model,(other Fiat),Fiat,1.1
        relativity,age by fuel:fuel by age,<30,heavy,1.2
        relativity,age by fuel:fuel by age,<30,(other),1
        relativity,age by fuel:fuel by age,>=30,heavy,1
        relativity,age by fuel:fuel by age,>=30,(other),0.5
        field,zip,,,categorical
        longitude column,zip,,,long
        latitude column,zip,,,lat
        max distance,zip,,,50
        field,model,,,categorical
        parent column,model,,,make
        field,age,,,banded
        level,age,<25,,
        level,age,>=25,,
        lowest,age,,,18
        field,fuel,,,categorical
        level,fuel,petrol,,
        level,fuel,diesel,,
        level,fuel,gas,,
        group,fuel,gas,LPG,
        group,fuel,gas,CNG,
        column,age by fuel,,,age
        column,fuel by age,,,fuel
        group,fuel by age,heavy,LPG,
        group,fuel by age,heavy,CNG,
        other level,fuel by age,(other),,
        """;

    private const string Usual = "zip=1000 long= lat= model=Panda make= age=20 fuel=petrol";

    private static readonly (string Risk, double Premium)[] PricedRisks =
    [
        ("long=120 lat=-30 make=Tesla", 100),
        ("zip=9 long=4 lat=51.44", 200),
        ("zip=9 long=4.1 lat=50.3 model=Tipo make=fiat", 330),
        ("fuel=lpg", 120),
        ("fuel=gas", 120),
        ("fuel=diesel age=30", 50),
    ];

    private static readonly (string Risk, string Reason)[] RefusedRisks =
    [
        ("zip=9 long=4 lat=51.46", "51.1 km from the nearest"),
        ("zip=9 long=4", "gives no lat"),
        ("zip=9 long=364 lat=51", "from −180 to 180"),
        ("model=Tipo", "gives no make"),
        ("model=Tipo make=Tesla", "does not know the make"),
        ("fuel=deisel", "Did you mean"),
        ("age=17", "below 18"),
    ];

    private static Tariff Typed => MadeUpTariff.Import(Table);

    [Fact]
    public void A_quote_and_a_file_give_the_premiums_worked_by_hand()
    {
        var file = FileOf(PricedRisks.Select(row => row.Risk));
        var expected = PricedRisks.Select(row => row.Premium);

        Assert.Equal(expected, PricedRisks.Select(row => Math.Round(Price(Typed, Risk(row.Risk)).PurePremium, 9)));
        Assert.Equal(expected, file.Price().Select(price => Math.Round(price.Total, 9)));
    }

    [Fact]
    public void A_quote_and_a_file_refuse_alike()
    {
        var errors = Priced(RefusedRisks.Select(row => row.Risk)).Column("error");

        foreach (var (row, (risk, reason)) in RefusedRisks.Index())
        {
            var refusal = Refused(() => Price(Typed, Risk(risk)), reason);
            Assert.Equal(refusal.Message, errors.Text(row));
        }
    }

    [Fact]
    public void An_empty_value_does_not_fall_back() =>
        Refused(() => Price(Typed, Risk("zip= long=4 lat=51")), "an empty value");

    [Fact]
    public void The_workbook_prices_and_refuses_the_same_risks()
    {
        using var scratch = new Scratch();
        List<string> risks = [.. PricedRisks.Select(row => row.Risk), .. RefusedRisks.Select(row => row.Risk)];
        foreach (var (index, risk) in risks.Index())
        {
            using var book = new XLWorkbook(new MemoryStream(Typed.Export("xlsx")));
            LibreOffice.Fill(book, Risk(risk), numbers: ["age", "long", "lat"]);
            book.SaveAs(scratch[$"{index}.xlsx"]);
        }

        LibreOffice.Recalculate(scratch);

        var totals = risks.Select((_, index) => LibreOffice.CalculatorResult(scratch, $"{index}.xlsx", "Total"));
        double?[] expected = [.. PricedRisks.Select(row => row.Premium), .. RefusedRisks.Select(_ => (double?)null)];
        Assert.Equal(
            expected,
            totals.Select(total => total.IsError ? (double?)null : Math.Round(total.GetNumber(), 9))
        );
    }

    [Fact]
    public void Only_an_unseen_value_is_warned_of()
    {
        var warning = Assert.Single(Price(Typed, Risk("model=Tipo make=Fiat")).Warnings);
        var warnings = Priced(["make=Fiat", "model=Tipo make=Fiat"]).Column("warnings");

        Assert.Equal("unseen-level", warning.Code);
        Assert.Contains("(other Fiat)", warning.Message, StringComparison.Ordinal);
        Assert.Empty(Price(Typed, Risk("make=Fiat long=4 lat=51")).Warnings);
        Assert.Equal(["", "unseen-level (model)"], [warnings.Text(0), warnings.Text(1)]);
    }

    [Fact]
    public void The_line_of_a_two_way_table_names_the_main_fields()
    {
        var line = Price(Typed, Risk("fuel=LPG")).Lines[^1];

        Assert.Equal(("age:fuel", "<30:heavy", 1.2), (line.Name, line.Level, line.Factor));
    }

    [Theory]
    [InlineData("<25 | petrol", 100)]
    [InlineData("<25 | gas", 120)]
    [InlineData(">=35 | petrol", 50)]
    public void A_class_moves_the_coarse_fields_of_its_columns(string name, double premium)
    {
        const string Classes = "\nclass field,age,,,\nclass field,fuel,,,\nfield,fuel by age,(other),,categorical";
        var table = Table.Replace(
            "level,age,>=25,,",
            "level,age,\"[25,35)\",,\nlevel,age,>=35,,",
            StringComparison.Ordinal
        );
        var tariff = new CheckedTariff(MadeUpTariff.Import(table + Classes));

        var values = ClassRisk.Of(tariff, tariff.Plan.Classes!, name);

        Assert.Equal(premium, tariff.Plan.Rate(values).Premium);
    }

    [Fact]
    public void A_renewal_keeps_the_coordinates()
    {
        var input = new QuoteInput { Risk = { Risk("zip=9 long=4,1 lat=50,3") }, Decimal = "comma" };
        var tariff = new CheckedProduct(Typed);
        var start = new DateOnly(2025, 1, 1);
        var saved = new SavedQuote { Input = input, Quote = new QuoteRequest(tariff, input, start).Quote([1]) };

        var renewal = RenewalRisk.NextYear(saved, tariff, claims: 0);

        Assert.Equal("300.00", new QuoteRequest(tariff, renewal, start.AddYears(1)).Quote([1]).Total);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("xlsx")]
    public void An_export_keeps_the_fields_and_factors(string format)
    {
        var imported = MadeUpTariff.Import(Typed.Export(format));

        Assert.Equal(Typed.Fields, imported.Fields);
        Assert.Equal(Typed.Factors, imported.Factors);
    }

    [Fact]
    public void A_coarse_field_of_bands_takes_two_rows()
    {
        var rows = Encoding.UTF8.GetString(Typed.Export("csv")).Split('\n').Select(row => row.Split(','));

        Assert.Equal(["field", "column"], rows.Where(row => row is [_, "age by fuel", ..]).Select(row => row[0]));
    }

    [Theory]
    [InlineData("heavy,CNG,", "heavy,CGN,", "does not know")]
    [InlineData("heavy,CNG,", "heavy,gas,", "must list its members too")]
    [InlineData(">=30,heavy", ">=30,haevy", "haevy")]
    [InlineData("column,fuel by age,,,fuel", "column,fuel by age,,,energy", "must read the same column")]
    [InlineData("max distance,zip,,,50", "max distance,zip,,,0", "must be above 0")]
    [InlineData("latitude column,zip,,,lat", "latitude column,zip,,,long", "two columns of coordinates")]
    [InlineData("4 51", "4 91", "a latitude from")]
    [InlineData("4 51", "north", "a longitude and a latitude")]
    [InlineData("Clio,,", "Clio,FIAT,", "a parent of its own")]
    [InlineData("Fiat),Fiat", "Fiat),", "needs levels of that field")]
    [InlineData("parent column,model,,,make", "label,model,,,make", "second level")]
    public void An_inconsistent_table_is_refused(string from, string to, string reason) =>
        Refused(() => MadeUpTariff.Import(Table.Replace(from, to, StringComparison.Ordinal)), reason);

    private static Dictionary<string, string> Risk(string changes)
    {
        Dictionary<string, string> risk = [];
        foreach (var pair in $"{Usual} {changes}".Split(' ').Select(text => text.Split('=')))
        {
            risk[pair[0]] = pair[1];
        }

        return risk;
    }

    private static RiskFile FileOf(IEnumerable<string> risks)
    {
        var rows = risks.Select(risk => string.Join(',', Risk(risk).Values));
        return new RiskFile(new RateCard(Typed), Csv(string.Join('\n', ["zip,long,lat,model,make,age,fuel", .. rows])));
    }

    private static Tables.Table Priced(IEnumerable<string> risks)
    {
        var file = FileOf(risks);
        using var output = new MemoryStream();
        PricedFile.WriteCsv(file, file.Price(), output);
        return Csv(Encoding.UTF8.GetString(output.ToArray()));
    }
}
