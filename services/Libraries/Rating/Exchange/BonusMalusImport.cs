using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Pricing;

namespace Ratebook.Rating.Exchange;

/// <summary>Reads the bonus-malus rule of a rate table, and checks the table of factors that illustrates it.</summary>
internal static class BonusMalusImport
{
    public static void Read(Tariff tariff, ILookup<RateSection, RateLine> sections)
    {
        var rule = new BonusMalusRule { Scale = ScaleRows.Read(sections) };
        Setting[] settings =
        [
            new("predictor", line => rule.Predictor = line.Text(RateColumn.Value)),
            new("loss", line => rule.Loss = line.Text(RateColumn.Value)),
            new("asymmetry", line => rule.Asymmetry = line.Value),
            new("shape", line => rule.Shape = line.Value),
            new("floor", line => rule.Floor = line.Value),
            new("cap", line => rule.Cap = line.Value),
            new("count share", line => rule.CountShare = line.Value),
            new("dependence", line => rule.Dependence = line.Text(RateColumn.Value)),
            new("basis", line => rule.Basis = line.Text(RateColumn.Value)),
            new("years", line => rule.Years = line.Value),
            new("off-balance", line => tariff.OffBalance = line.Value),
            new("within-class share", line => tariff.WithinClassShare = line.Value),
            new("negbin dispersion", line => tariff.NegbinDispersion = line.Value),
            new("negbin1 dispersion", line => tariff.Negbin1Dispersion = line.Value),
        ];
        Setting.ReadAll(sections[RateSection.BonusMalus], settings);
        tariff.BonusMalus = rule.CalculateSize() > 0 ? rule : null;
    }

    public static void Check(RateCard card, ILookup<RateSection, RateLine> sections)
    {
        var needsFrequency = card.Tariff.BonusMalus?.Predictor is not ("none" or "scale");
        var firstLine = sections[RateSection.BonusMalus].FirstOrDefault();
        if (firstLine is not null && needsFrequency && !card.HasFrequency)
        {
            throw firstLine.Refuse(
                "bonus-malus measures a record against expected claims, "
                    + "so the base premium and every relativity need a frequency"
            );
        }

        if (firstLine is not null && card.Tariff.HasOffBalance && !card.Checked.UsesHistory)
        {
            throw firstLine.Refuse("no history moves this tariff's price, so remove the row 'off-balance'");
        }

        foreach (var line in sections[RateSection.BonusMalusTable])
        {
            CheckAgainstRule(card, line);
        }
    }

    private static void CheckAgainstRule(RateCard card, RateLine line)
    {
        // The name is only a caption here. Reading it keeps it from being refused as a cell without effect.
        _ = line.Name;
        var years = line.Positive(RateColumn.Level);
        var claims = line.Number(RateColumn.Claims);
        if (years is null || claims is null or < 0)
        {
            throw line.Refuse("it needs the years under 'level' and a number of claims under 'claims'");
        }

        var factor = BonusMalusRows.BaseRiskFactor(card, years.Value, claims.Value);
        if (factor is null || !SavedNumbers.Agree(line.Value, factor.Value))
        {
            var offBalance = card.Tariff.HasOffBalance
                ? ". The off-balance is that of the old rule: correct it too, or change the rule by 'adjust'"
                : "";
            throw line.Refuse(
                $"the bonus-malus table has {Wording.Number(line.Value)}, "
                    + $"but the rule gives {Wording.Number(factor ?? 1)}. The table only shows the rule: "
                    + $"edit the rows of the section 'bonus-malus', and remove those of the table{offBalance}"
            );
        }
    }
}
