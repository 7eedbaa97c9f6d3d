using Ratebook.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>The calculator's class factor and bonus-malus factor.</summary>
/// <param name="lines">Gets the rows.</param>
/// <param name="rates">Has the classes and the rule.</param>
/// <param name="given">The inputs of a product's calculator. Without them, inputs are added as they are needed.</param>
internal sealed class CalculatorExperience(CalculatorLines lines, RatesSheet rates, CoverInputs? given)
{
    /// <summary>Adds the class and its factor, and returns the factor's address.</summary>
    public string AddClassFactor(IEnumerable<CalculatorField> classFields)
    {
        var levels = classFields.Select(field => $"SUBSTITUTE({field.Value.Address},\"|\",\"||\")");
        var name = lines.Add("Risk class", string.Join($"&\"{RiskClasses.Separator}\"&", levels), CellFormat.General);
        var fitted = rates.AddressOf(RateSection.OtherClasses, "factor");
        if (rates.RangeOf(RateSection.Class) is { Count: > 0 } classes)
        {
            var isRisksRow = CalculatorFormulas.SameLevel(classes[RateColumn.Name], name);
            fitted = $"IF(SUMPRODUCT({isRisksRow}*1)=0,{fitted},SUMPRODUCT({isRisksRow}*{classes[RateColumn.Value]}))";
        }

        // A server moves the factor as claims are recorded, which a workbook cannot know.
        var live = Input("Its live factor, if not the fitted one", null, given?.LiveClassFactor);
        var estimate = $"IF({live}=\"\",{fitted},{CalculatorFormulas.PositiveOrError(live)})";
        return lines.Add("Class factor", Bounded(estimate, RateSection.ClassBound));
    }

    /// <summary>Adds the driver's record and its factor, and returns the factor's address.</summary>
    public string AddBonusMalus(BonusMalus rule, WorkingsSheet workings, string classFactor)
    {
        var givenYears = Input("Years of history", 0.0, given?.HistoryYears);
        var years = lines.SetWorking(Between(givenYears, ClaimHistory.MaxYears), CellFormat.General);
        var givenClaims = Input("Claims in them", 0.0, given?.HistoryClaims);
        var mostClaims = $"IF({years}>0,{ClaimHistory.MaxClaims},0)";
        var wholeClaims = $"IF(MOD(N({givenClaims}),1)=0,{Between(givenClaims, mostClaims)},NA())";
        var claims = lines.SetWorking(wholeClaims, CellFormat.General);

        var scale = rule.Basis == HistoryBasis.OwnYears ? classFactor : "1";
        var stated = Input("Claims expected in them, if known", null, given?.HistoryExpected);
        var statedOrError = $"IF({years}>0,{CalculatorFormulas.PositiveOrError(stated)},NA())";
        var expected = lines.Add(
            "Claims expected",
            $"IF({stated}=\"\",{workings.ExpectedIn(years)}*{scale},{statedOrError})"
        );
        var shape = lines.Add("Shape of the prior", Shape(rule, workings));

        var factor = $"({shape}+{claims})/({shape}+{expected})";
        if (rule.Asymmetry is not null)
        {
            var loss = $"{Rule("asymmetry")}*{workings.RecordedFrequency}*{scale}";
            factor = $"({shape}+{claims})/{shape}*LN(1-{loss}/({shape}+{expected}))/LN(1-{loss}/{shape})";
        }

        if (rule.CountShare is not null)
        {
            factor = $"1+{Rule("count share")}*({factor}-1)";
        }

        return lines.Add("Bonus-malus factor", $"IF({years}+{claims}=0,1,{Bounded(factor, RateSection.BonusMalus)})");
    }

    public string AddOffBalance() => lines.Add("Off-balance", Rule("off-balance"));

    // An empty cell is 0, and text is an error.
    private static string Between(string input, object max) =>
        $"IF(AND(OR({input}=\"\",ISNUMBER({input})),N({input})>=0,N({input})<={max}),N({input}),NA())";

    private string Input(string label, double? value, string? source) =>
        source is null
            ? lines.AddInput(label, value)
            : lines.Add(label, CalculatorFormulas.Copy(source), CellFormat.General);

    private string Shape(BonusMalus rule, WorkingsSheet workings)
    {
        if (rule.Shape is not null)
        {
            return Rule("shape");
        }

        var counting = $"(1-{workings.Omega})";
        var quadratic = RuleOr("negbin dispersion", "0");
        var linear = $"{RuleOr("negbin1 dispersion", "0")}*{counting}/{workings.ModerateFrequency}";
        var variance = $"({quadratic}+{linear}+{workings.Omega})/{counting}*{RuleOr("within-class share", "1")}";
        return $"1/MAX({variance},1E-12)";
    }

    private string Bounded(string factor, RateSection section)
    {
        if (rates.FindRow(section, "floor") is not null)
        {
            factor = $"MAX({factor},{rates.AddressOf(section, "floor")})";
        }

        return rates.FindRow(section, "cap") is null ? factor : $"MIN({factor},{rates.AddressOf(section, "cap")})";
    }

    private string Rule(string name) => rates.AddressOf(RateSection.BonusMalus, name);

    private string RuleOr(string name, string absent) =>
        rates.FindRow(RateSection.BonusMalus, name) is null ? absent : Rule(name);
}
