using ClosedXML.Excel;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>The cells with a cover's premiums, and with the driver's next level if it has a scale.</summary>
internal sealed record CoverCells(string Pure, string RiskPremium, string? NextLevel = null);

/// <summary>
/// A sheet whose formulas price one risk from the rate table, or one cover of a product. An unknown level gives #N/A,
/// never a price.
/// </summary>
internal sealed class CalculatorSheet
{
    public const string Name = "Calculator";
    public const string YearsLabel = "Years of cover";

    private readonly XLWorkbook book;
    private readonly RateCard card;
    private readonly RatesSheet rates;
    private readonly CoverInputs? given;
    private readonly CalculatorLines lines;
    private readonly Dictionary<string, CalculatorField> fields;

    private CalculatorSheet(IXLWorksheet sheet, RateCard card, RatesSheet rates, CoverInputs? given)
    {
        book = sheet.Workbook;
        this.card = card;
        this.rates = rates;
        this.given = given;
        lines = new CalculatorLines(sheet);
        lines.AddHeading("Risk", "Value", "Level or units");
        var lists = book.AddWorksheet($"Lists{given?.Number}");
        fields = CalculatorField.AddAll(Tariff, lines, lists, rates, given);
        lists.Protect();
        lists.Hide();
    }

    private Tariff Tariff => card.Tariff;

    private string BasePremium => rates.AddressOf(RateSection.Premium, RateRows.BasePremiumName);

    /// <summary>The whole calculator of a tariff that has only rating factors and loadings.</summary>
    public static void Write(XLWorkbook book, RateCard card, RatesSheet rates)
    {
        var calculator = new CalculatorSheet(AddSheet(book, card.Tariff), card, rates, given: null);
        var lines = calculator.lines;
        var years = CalculatorFormulas.PositiveOrError(lines.AddInput(YearsLabel, 1.0));
        var premiums = calculator.AddPremiums(years);
        lines.AddHeading("Price", "Running total");
        var total = lines.Add("Risk premium", premiums.RiskPremium, CellFormat.Money);
        foreach (var loading in Loading.All)
        {
            var formula = CalculatorFormulas.AfterLoading(loading, total, rates);
            total = lines.Add($"With {loading.Label}", formula, CellFormat.Money);
        }

        lines.AddResult("Total", total);
        lines.Finish();
    }

    /// <summary>A sheet without inputs of its own, which works out one cover's risk premium.</summary>
    public static CoverCells WriteCover(XLWorkbook book, CheckedCover cover, RatesSheet rates, CoverInputs given)
    {
        var sheet = book.AddWorksheet($"Cover{given.Number}");
        var title = cover.Label.Length > 0 ? $"The premium for {cover.Label}" : "The premium before rules and loadings";
        sheet.WriteTitle(title, $"For the risk on the sheet {Name}.");
        var calculator = new CalculatorSheet(sheet, new RateCard(cover.Rates.Message), rates, given);
        var premiums = calculator.AddPremiums(given.Years);
        var formula = premiums.RiskPremium;
        if (given.OtherDeductible is not null)
        {
            sheet.Hide();
        }
        else if (cover.Plan is { BonusMalus: not null, Deductibles: { } deductibles })
        {
            formula = calculator.AtMostThatOfLowerDeductibles(formula, cover, deductibles, given);
        }

        var riskPremium = calculator.lines.AddResult("Risk premium", formula);
        calculator.lines.Finish();
        return premiums with { RiskPremium = riskPremium };
    }

    public static IXLWorksheet AddSheet(XLWorkbook book, Tariff tariff)
    {
        var sheet = book.AddWorksheet(Name);
        sheet.WriteTitle($"The price under {tariff.Name}", "Fill in the yellow cells.");
        return sheet;
    }

    /// <summary>The risk premium is returned as a formula, which has no cell yet.</summary>
    private CoverCells AddPremiums(string years)
    {
        var moderate = AddModeratePremium(years);
        var extreme = AddExtremePremium(years, moderate);
        var pure = lines.AddResult("Pure premium", $"{moderate}+{extreme}");
        var (experience, nextLevel) = AddExperience();
        var riskPremium = card.Plan.ExtremeFollowsRisk
            ? $"({moderate}+{extreme})*{experience}"
            : $"{moderate}*{experience}+{extreme}";
        return new CoverCells(pure, riskPremium, nextLevel);
    }

    // A record looks worse under a higher deductible, which must still never cost more. So hidden sheets price the others.
    private string AtMostThatOfLowerDeductibles(
        string formula,
        CheckedCover cover,
        Deductibles deductibles,
        CoverInputs inputs
    )
    {
        var field = Tariff.Fields[deductibles.Place];
        var chosen = $"({CalculatorFormulas.AsNumber(fields[field.Name].Input)})";
        var own = lines.Add("With the chosen deductible", formula, CellFormat.Money);
        List<string> premiums = [own];
        foreach (var level in field.Option.Offered.OrderBy(OptionChoice.AmountOf).SkipLast(1))
        {
            // A level of a deductible has been checked to be a plain number.
            var other = inputs with { Number = $"{inputs.Number}_{premiums.Count}", OtherDeductible = level };
            var premium = WriteCover(book, cover, rates, other).RiskPremium;
            premiums.Add(
                lines.Add($"With {level}, if that is lower", $"IF({level}<{chosen},{premium},{own})", CellFormat.Money)
            );
        }

        return $"MIN({string.Join(',', premiums)})";
    }

    private string AddModeratePremium(string years)
    {
        string[] titles = ["Premium", "Amount or factor"];
        lines.AddHeading(Tariff.HasZeroLogit ? [.. titles, "Zero part's logit"] : titles);

        // The formulas were chosen by words such as "linex", so they give no price once one of those is edited.
        var basePremium = $"IF({rates.WordsAreUnchanged()},{CalculatorFormulas.PositiveOrError(BasePremium)},NA())";
        lines.Add("Base premium", UnlessRefused(basePremium), CellFormat.Money);
        SetLogit(rates.AddressOf(RateSection.Premium, RateRows.BasePremiumName, RateColumn.Zero));
        var baseRow = lines.Row;
        foreach (var factor in Tariff.Factors)
        {
            var lookup = Lookup(factor, RateSection.Relativity);
            lines.Add(Tariff.LineNameOf(factor), lookup.Required(RateColumn.Value));
            SetLogit(lookup.Logit());
        }

        if (Tariff.HasZeroLogit)
        {
            // This is the risk's 1 − ω over the base risk's, where 1 − ω = 1 / (1 + exp(logit)).
            lines.Add("Zero part", $"(1+EXP(C{baseRow}))/(1+EXP(SUM(C{baseRow}:C{lines.Row})))");
        }

        var moderate = lines.Add("Moderate premium", $"PRODUCT(B{baseRow}:B{lines.Row})*{years}", CellFormat.Money);
        lines.Style.Border.TopBorder = XLBorderStyleValues.Thin;
        return moderate;
    }

    // A field without relativities still refuses a value, but no look-up would pass its error on.
    private string UnlessRefused(string formula)
    {
        var unrated = fields.Keys.Except(Tariff.Factors.SelectMany(factor => factor.Fields));
        List<string> tests = [.. unrated.Select(name => $"ISERROR({fields[name].Value.Address})")];
        return tests.Count == 0 ? formula : $"IF(OR({string.Join(',', tests)}),NA(),{formula})";
    }

    private string AddExtremePremium(string years, string moderate)
    {
        if (Tariff.Extreme is null)
        {
            return lines.Add("Extreme premium", "0", CellFormat.Money);
        }

        var ofBaseRisk = rates.AddressOf(RateSection.Premium, RateRows.ExtremePremiumName);
        if (!Tariff.Extreme.Proportional)
        {
            return lines.Add("Extreme premium", $"{ofBaseRisk}*{years}", CellFormat.Money);
        }

        // Extreme claims follow the number of moderate claims, so each factor's severity is taken out again.
        lines.Add("Extreme in proportion", $"{ofBaseRisk}*{moderate}/{BasePremium}", CellFormat.Money);
        var firstRow = lines.Row;
        foreach (var factor in Tariff.Factors)
        {
            var ratio = Lookup(factor, RateSection.ExtremeRelativity).Optional(RateColumn.Value);
            var severity = Lookup(factor, RateSection.Relativity).Optional(RateColumn.Severity);
            lines.Add($"{Tariff.LineNameOf(factor)}: extreme / severity", $"{ratio}/{severity}");
        }

        var extreme = lines.Add("Extreme premium", $"PRODUCT(B{firstRow}:B{lines.Row})", CellFormat.Money);
        lines.Style.Border.TopBorder = XLBorderStyleValues.Thin;
        return extreme;
    }

    /// <summary>Returns a formula for what the class and the driver's record multiply the premium by.</summary>
    private (string Factor, string? NextLevel) AddExperience()
    {
        if (card.Plan is { Classes: null, BonusMalus: null, Scale: null })
        {
            return ("1", null);
        }

        lines.AddHeading("Experience", "Value");
        var experience = new CalculatorExperience(lines, rates, given);
        var classFactor = Tariff.Classes is null
            ? "1"
            : experience.AddClassFactor(Tariff.Classes.Fields.Select(name => fields[name]));
        string driverFactor;
        string? nextLevel = null;
        if (card.Plan.BonusMalus is { } rule)
        {
            var workings = new WorkingsSheet(book.AddWorksheet($"Workings{given?.Number}"), card, rates, fields);
            driverFactor = experience.AddBonusMalus(rule, workings, classFactor);
        }
        else if (given?.ScaleLevel is { } level)
        {
            (driverFactor, nextLevel) = CalculatorScale.Add(lines, rates, level, given.HistoryYears);
        }
        else
        {
            return (classFactor, null);
        }

        var offBalance = Tariff.HasOffBalance ? experience.AddOffBalance() : "1";
        return ($"{classFactor}*{driverFactor}/{offBalance}", nextLevel);
    }

    private FactorLookup Lookup(RateFactor factor, RateSection section) =>
        new(
            [.. factor.Fields.Select(name => fields[name].Value)],
            rates.RangeOf(section, string.Join(':', factor.Fields))
        );

    private void SetLogit(string formula)
    {
        if (Tariff.HasZeroLogit)
        {
            lines.SetWorking(formula, CellFormat.Factor);
        }
    }
}
