using System.Globalization;
using ClosedXML.Excel;
using Ratebook.Rating.Tests.Products;
using static Ratebook.Rating.Tests.Products.Quotes;

namespace Ratebook.Rating.Tests.Exchange;

/// <summary>A real spreadsheet prices a whole product as a quote does.</summary>
public sealed class ProductCalculatorTests
{
    private const string Refused = "refused";

    // Changes to the typed product's risk, and the outcome and total by hand.
    private static readonly (string Change, string Outcome, double? Total)[] ByHand =
    [
        ("", "accept", 132),
        ("birth=2002-03-02", "accept", (200 + 20) * 1.1),
        ("birth=2002-03-01, zip=7777", "accept", 132),
        ("birth=2007-01-01, zip=0100", "refer", (400 + 20) * 1.1),
        ("birth=2010-01-01, zip=100", "decline", null),
        ("damage=oui, use=Business, second_car=1", "accept", (((100 + (120 * 1.5)) * 0.9) + 20) * 1.1),
        ("damage=1, deductible=none, second_car=perhaps, bonus_malus_level=2", "accept", (400 + 20) * 1.1),
        ("bonus_malus_level=0, last_premium=200", "accept", 180),
        ("last_premium=50", "accept", 110),
        ("discretion=0.5, discretion_reason=Towing", "accept", (150 + 20) * 1.1),
        ("zip=100", Refused, null),
        ("birth=2028-01-01", Refused, null),
        ("damage=yes, deductible=100", Refused, null),
        ("damage=maybe", Refused, null),
        ("bonus_malus_level=3", Refused, null),
        ("last_premium=0", Refused, null),
        ("discretion=0.6, discretion_reason=Towing", Refused, null),
        ("discretion=0.1", Refused, null),
    ];

    [Fact]
    public void Random_products_give_the_manuals_total_and_outcome()
    {
        using var scratch = new Scratch();
        List<RandomPolicy> policies = [];
        for (var seed = 1; seed <= 4; seed++)
        {
            var model = new RandomProduct(seed);
            var workbook = Read(model.Json()).Export("xlsx");
            for (var count = 0; count < 4; count++)
            {
                var policy = model.NextPolicy();
                Save(workbook, policy.Cells, scratch[$"{policies.Count}.xlsx"]);
                policies.Add(policy);
            }
        }

        LibreOffice.Recalculate(scratch);

        foreach (var (index, policy) in policies.Index())
        {
            AssertResult(scratch, $"{index}.xlsx", policy.Outcome, policy.Total);
        }
    }

    [Fact]
    public void A_typed_product_gives_the_prices_by_hand_and_refuses_what_a_file_refuses()
    {
        using var scratch = new Scratch();
        var tariff = Read(TypedProduct.Text);
        var workbook = tariff.Export("xlsx");
        foreach (var (index, (change, outcome, _)) in ByHand.Index())
        {
            var cells = Risk($"{TypedProduct.Risk}, {change}").Risk;
            Save(workbook, cells, scratch[$"{index}.xlsx"]);
            var row = tariff.Priced($"{string.Join(',', cells.Keys)}\n{string.Join(',', cells.Values)}\n");
            Assert.Equal(outcome, row.Texts("error") is [""] ? row.Texts("outcome")[0] : Refused);
        }

        File.WriteAllBytes(scratch["unfilled.xlsx"], workbook);
        LibreOffice.Recalculate(scratch);

        foreach (var (index, (_, outcome, total)) in ByHand.Index())
        {
            AssertResult(scratch, $"{index}.xlsx", outcome, total);
        }

        Assert.Equal(1, LibreOffice.CalculatorResult(scratch, "6.xlsx", "  next level without claims").GetNumber());
        Assert.True(LibreOffice.CalculatorResult(scratch, "unfilled.xlsx", "Total").IsNumber);
        Assert.Equal(tariff, Read(File.ReadAllBytes(scratch["saved/0.xlsx"])));
    }

    [Fact]
    public void The_calculator_follows_an_edited_number_and_gives_no_price_after_an_edited_word()
    {
        static IXLCell CellWith(IXLWorksheet sheet, string text) =>
            sheet.CellsUsed().First(cell => cell.GetString() == text);

        using var scratch = new Scratch();
        var workbook = Read(TypedProduct.Text).Export("xlsx");
        (Action<IXLWorksheet> Edit, string Outcome, double? Total)[] cases =
        [
            (rates => CellWith(rates, "18").Value = 50, "decline", null),
            (rates => CellWith(rates, "9200").CellRight().Value = "busy", "accept", (200 + 20) * 1.1),
            (rates => CellWith(rates, "refer").Value = "decline", Refused, null),
            (rates => rates.Column(1).LastCellUsed()!.CellBelow().Value = "lookup", Refused, null),
        ];
        foreach (var (index, (edit, _, _)) in cases.Index())
        {
            Save(workbook, Risk(TypedProduct.Risk).Risk, scratch[$"{index}.xlsx"], edit);
        }

        LibreOffice.Recalculate(scratch);

        foreach (var (index, (_, outcome, total)) in cases.Index())
        {
            AssertResult(scratch, $"{index}.xlsx", outcome, total);
        }
    }

    [Fact]
    public void Bonus_malus_under_a_deductible_and_rules_on_groups_bands_and_options_agree_with_a_quote()
    {
        const string Table = """
            section,name,level,second level,value,frequency,severity
            premium,base,,,,0.5,200
            bonus-malus,shape,,,1,,
            relativity,deductible,0,,,1,1
            relativity,deductible,500,,,0.2,3
            option,deductible,,,deductible,,
            on sale,deductible,0,,,,
            on sale,deductible,500,,,,
            level,area,outside,,,,
            group,area,outside,town,,,
            group,area,outside,country,,,
            level,age,<25,,,,
            level,age,>=25,,,,
            rule,full cover,,,2,,
            when,full cover,deductible,0,,,
            rule,town,,,refer,,
            when,town,area,town,,,
            rule,young,,,1.5,,
            when below,young,age,,21,,
            """;
        using var scratch = new Scratch();
        var tariff = Read(Table);
        var workbook = tariff.Export("xlsx");

        // The factor is (1 + claims)/(1 + years × frequency). After ten years 60 / 2 would be more than 100 / 6.
        (string Change, string Outcome, double? Total)[] cases =
        [
            ("history_years=1, history_claims=0", "accept", 60 / 1.1),
            ("history_years=10, history_claims=0", "accept", 100 / 6.0),
            ("deductible=none, area=town, age=20", "refer", 300),
            ("area=outside", Refused, null),
            ("age=<25", Refused, null),
        ];
        foreach (var (index, (change, _, total)) in cases.Index())
        {
            var risk = Risk($"deductible=500, area=country, age=>=25, {change}");
            Save(workbook, risk.Risk, scratch[$"{index}.xlsx"]);
            if (total is { } expected)
            {
                Close.To(expected, tariff.QuoteFor(risk).RiskPremium, 1e-12);
            }
        }

        LibreOffice.Recalculate(scratch);

        foreach (var (index, (_, outcome, total)) in cases.Index())
        {
            AssertResult(scratch, $"{index}.xlsx", outcome, total);
        }
    }

    [Fact]
    public void No_formula_holds_a_users_text()
    {
        var tariff = Read(new RandomProduct(2).Json());
        string[] texts = ["taxi", "mileage", "Third party", "liability", "Łódź", "Because", "zip", "last_premium"];

        using var book = new XLWorkbook(new MemoryStream(tariff.Export("xlsx")));

        var formulas = book.Worksheets.SelectMany(sheet => sheet.CellsUsed(cell => cell.HasFormula)).ToList();
        Assert.NotEmpty(formulas);
        Assert.DoesNotContain(formulas, cell =>
            texts.Any(text => cell.FormulaA1.Contains(text, StringComparison.OrdinalIgnoreCase))
        );
    }

    private static void Save(
        byte[] workbook,
        IDictionary<string, string> cells,
        string path,
        Action<IXLWorksheet>? edit = null
    )
    {
        using var book = new XLWorkbook(new MemoryStream(workbook));
        var inputs = book.Worksheet("Calculator")
            .Column(1)
            .CellsUsed(label => !label.CellRight().Style.Protection.Locked);
        foreach (var (name, text) in cells)
        {
            var label = name == "exposure" ? "Years of cover" : name;
            var input = inputs.SingleOrDefault(cell => cell.GetText() == label)?.CellRight();
            input?.Value = AsTyped(text, isText: input.Style.NumberFormat.Format == "@");
        }

        edit?.Invoke(book.Worksheet("Rates"));
        book.SaveAs(path);
    }

    private static XLCellValue AsTyped(string text, bool isText)
    {
        if (text.Length == 0)
        {
            return Blank.Value;
        }

        if (
            !isText
            && DateTime.TryParseExact(
                text,
                "yyyy-MM-dd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var day
            )
        )
        {
            return day;
        }

        return !isText && double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : text;
    }

    private static void AssertResult(Scratch scratch, string file, string outcome, double? total)
    {
        using var book = new XLWorkbook(scratch[$"saved/{file}"]);
        var shownTotal = LibreOffice.CalculatorCell(book, "Total").CachedValue;
        var shownOutcome = LibreOffice.CalculatorCell(book, "Outcome").CachedValue;

        Assert.Equal((file, outcome), (file, shownOutcome.IsError ? Refused : shownOutcome.GetText()));
        Assert.Equal(total is not null, shownTotal.IsNumber);
        if (total is { } expected)
        {
            Close.To(expected, shownTotal.GetNumber(), 1e-10);
        }
    }
}
