using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Refuses a tariff whose parts cannot give a price. A file may have been edited by hand.</summary>
internal static class TariffChecks
{
    public static void Check(Tariff tariff)
    {
        tariff.Require(
            tariff.FormatVersion <= TariffFormat.Version,
            $"it has format version {tariff.FormatVersion}, and this release reads up to {TariffFormat.Version}"
        );
        CheckRates(tariff);
        CheckFields(tariff);
        UnknownValueChecks.Check(tariff);
        OptionChecks.CheckFields(tariff);
        CheckClasses(tariff);
        var distinctFactors = tariff.Factors.DistinctBy(factor =>
            string.Join('\0', factor.Fields.Order(StringComparer.Ordinal))
        );
        tariff.Require(distinctFactors.Count() == tariff.Factors.Count, "a factor is listed twice");
    }

    public static void Require(this Tariff tariff, bool condition, string fault)
    {
        if (!condition)
        {
            throw tariff.Fault(fault);
        }
    }

    public static InputException Fault(this Tariff tariff, string fault) =>
        new($"The tariff {Wording.Quoted(tariff.Name)} cannot be used: {fault}.", "tariff");

    public static bool IsPositive(double value) => value > 0 && double.IsFinite(value);

    private static void CheckRates(Tariff tariff)
    {
        tariff.Require(
            tariff.BonusMalus is not { Predictor: BonusMalusMessages.Affine, HasCountShare: false },
            "the affine predictor needs 'bonus_malus.count_share'"
        );
        tariff.Require(
            tariff.HasBasePremium ? IsPositive(tariff.BasePremium) : tariff.HasBaseFrequency,
            "it needs a base premium above 0"
        );
        tariff.Require(
            !tariff.HasBaseFrequency || IsPositive(tariff.BaseFrequency),
            "the base frequency must be above 0"
        );
        tariff.Require(double.IsFinite(tariff.ZeroLogit), "the zero part is not a number");
        double[] charges = [tariff.Extreme?.Premium ?? 0, tariff.NegbinDispersion, tariff.Negbin1Dispersion];
        tariff.Require(
            charges.All(value => value == 0 || IsPositive(value)),
            "the extreme premium and the dispersion cannot be negative"
        );
        tariff.Require(!tariff.HasOffBalance || IsPositive(tariff.OffBalance), "the off-balance must be above 0");
        tariff.Require(tariff.WithinClassShare is >= 0 and <= 1, "the within-class share must be from 0 to 1");
        tariff.Require(
            tariff.Extreme is not { Proportional: true, Frequency: not (>= 0 and < double.MaxValue) },
            "the frequency of extreme claims cannot be negative"
        );
        tariff.Require(
            tariff.Extreme is { Proportional: true }
                || !tariff.Factors.Any(factor => factor.Rates.Any(rate => rate.HasExtreme)),
            "relativities for extreme claims need a proportional extreme premium"
        );
    }

    private static void CheckFields(Tariff tariff)
    {
        tariff.Require(
            (tariff.StartColumn.Length > 0) == (tariff.EndColumn.Length > 0),
            "the start column and the end column go together"
        );
        tariff.Require(
            (tariff.HistoryYearsColumn.Length > 0) == (tariff.HistoryClaimsColumn.Length > 0),
            "the columns of a history's years and claims go together"
        );
        var fieldsByColumn = tariff.Fields.GroupBy(field => Cells.NameKey(field.ColumnName()));
        tariff.Require(
            fieldsByColumn.All(fields => fields.DistinctBy(field => field.Advances).Count() == 1),
            "fields that read one column must all advance, or none"
        );
        tariff.Require(AreDistinct(tariff.Fields, field => Cells.NameKey(field.Name)), "two fields have one name");
        if (tariff.Fields.FirstOrDefault(field => !HasValidRange(field)) is { } unbounded)
        {
            throw tariff.Fault(
                $"the range of {Wording.Quoted(unbounded.Name)} must rise, and needs a field of numbers"
            );
        }

        if (tariff.Fields.FirstOrDefault(field => !IsValid(field)) is { } invalid)
        {
            throw tariff.Fault($"the kind, levels, bands or reference of {Wording.Quoted(invalid.Name)} are not valid");
        }
    }

    private static bool HasValidRange(RatingField field)
    {
        var lowest = field.HasLowest ? field.Lowest : double.NegativeInfinity;
        var highest = field.HasHighest ? field.Highest : double.PositiveInfinity;
        return lowest < highest && (field.Kind != FieldKind.Categorical || !(field.HasLowest || field.HasHighest));
    }

    private static bool IsValid(RatingField field) =>
        field.Kind switch
        {
            FieldKind.Numeric => double.IsFinite(field.Reference) && (field.Reference > 0 || !field.Log),
            FieldKind.Banded => field.Levels.Count > 0 && field.Bands.Count > 0 && IsRising(field.Bands),
            FieldKind.Categorical => field.Levels.Count > 0 && AreDistinct(field.Levels, Cells.LevelKey),
            _ => false,
        };

    private static void CheckClasses(Tariff tariff)
    {
        if (tariff.Classes is not { } table)
        {
            return;
        }

        var arePositive = IsPositive(table.Collective) && table.Classes.All(entry => IsPositive(entry.Factor));
        tariff.Require(
            table.Fields.Count > 0 && arePositive && AreDistinct(table.Classes, entry => entry.Class),
            "each risk class needs one factor above 0"
        );
        tariff.Require(
            (!table.HasFloor || table.Floor is > 0 and <= 1) && (!table.HasCap || table.Cap >= 1),
            "the floor of the class factors must be above 0 and at most 1, and their cap at least 1"
        );
    }

    private static bool IsRising(IList<double> cuts) => cuts.Zip(cuts.Skip(1)).All(pair => pair.First < pair.Second);

    private static bool AreDistinct<T>(IList<T> items, Func<T, string> key) =>
        items.DistinctBy(key).Count() == items.Count;
}
