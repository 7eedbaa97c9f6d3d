using Ratebook.Core;

namespace Ratebook.Rating.Exchange;

/// <summary>The calculator's bonus-malus scale.</summary>
internal static class CalculatorScale
{
    private const int MaxClaimsForeseen = 2;

    /// <summary>Adds the driver's level, its factor and next year's levels. Returns the factor and the claim-free level.</summary>
    /// <param name="lines">Gets the rows.</param>
    /// <param name="rates">Has the scale.</param>
    /// <param name="given">The cell with the level, which only a new driver may leave empty.</param>
    /// <param name="historyYears">The cell with the years of the driver's record, if a rule asks for them.</param>
    public static (string Factor, string NextLevel) Add(
        CalculatorLines lines,
        RatesSheet rates,
        string given,
        string? historyYears
    )
    {
        var relativities = rates.RangeOf(RateSection.ScaleLevel);
        var entry = rates.AddressOf(RateSection.Scale, ScaleRows.Entry);
        var ofNewDriver = historyYears is null ? entry : $"IF(N({historyYears})>0,NA(),{entry})";
        var stated = $"IF(TRIM({given})=\"\",{ofNewDriver},{CalculatorFormulas.AsNumber(given)})";
        var level = lines.Add("Level on the scale", stated, CellFormat.General);

        var found =
            $"SUMPRODUCT({CalculatorFormulas.SameLevel(relativities[RateColumn.Level], level)}*{relativities[RateColumn.Value]})";
        var factor = lines.Add("Bonus-malus factor", $"IF({found}>0,{found},NA())");

        List<string> nextLevels = [];
        for (var claims = 0; claims <= MaxClaimsForeseen; claims++)
        {
            var next = $"IF(ISERROR({factor}),NA(),{NextLevel(rates, level, claims, relativities.Count - 1)})";
            nextLevels.Add(lines.Add($"Next level after {Wording.Count(claims, "claim")}", next, CellFormat.General));
        }

        return (factor, nextLevels[0]);
    }

    private static string NextLevel(RatesSheet rates, string level, int claims, int topLevel)
    {
        if (rates.RangeOf(RateSection.ScaleMove) is { Count: > 0 } moves)
        {
            // A level's last move also holds for more claims.
            var isOfLevel = CalculatorFormulas.SameLevel(moves[RateColumn.Level], level);
            var listed = $"MIN({claims},SUMPRODUCT({isOfLevel}*1)-1)";
            return $"SUMPRODUCT({isOfLevel}*({moves[RateColumn.Claims]}={listed})*{moves[RateColumn.Value]})";
        }

        return claims == 0
            ? $"MAX(0,{level}-{rates.AddressOf(RateSection.Scale, ScaleRows.Bonus)})"
            : $"MIN({topLevel},{level}+{claims}*{rates.AddressOf(RateSection.Scale, ScaleRows.Penalty)})";
    }
}
