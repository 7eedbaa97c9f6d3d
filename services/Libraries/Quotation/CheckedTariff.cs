using System.Collections.Immutable;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>
/// The rates of one cover that have passed their checks: the plan that gives its risk premium, and what reads risks for
/// it. A <see cref="CheckedProduct"/> has one for each cover.
/// </summary>
internal sealed class CheckedTariff
{
    private static readonly string[] BonusMalusWords =
    [
        "BONUS",
        "MALUS",
        "BONUSMALUS",
        "BM",
        "BMS",
        "NCD",
        "NCB",
        "CRM",
        "SF",
    ];

    public CheckedTariff(Tariff tariff)
    {
        TariffFormat.CheckName(tariff.Name);
        InputException.Unless(
            tariff.Covers.Count == 0,
            $"The tariff {Wording.Quoted(tariff.Name)} has covers, and this works on one. "
                + $"Choose from {Wording.List(tariff.Covers.Select(cover => cover.Name))}.",
            "cover"
        );
        Message = InUsualSpelling(tariff);
        TariffChecks.Check(Message);
        Readers = [.. Message.Fields.Select(field => new VariableReader(OtherLevels.SpeltOut(Message, field)))];
        Plan = new PlanReader(Message, [.. Readers.Select(reader => reader.Variable)]).Read();
        OptionChecks.CheckOrder(Message, Plan);
        Derivations = Derivations.Of(Message, Message.Fields);
        HistoryColumns = Quotation.HistoryColumns.Of(Message);
        HistoryCaveat = CaveatOf(Plan);
        HistoryChecks = HistoryDoubts.ChecksOf(Plan);
        Columns = [.. Plan.Variables.Select(variable => variable.Column).Distinct()];
    }

    /// <summary>The tariff for showing and storing. No price is read from it.</summary>
    public Tariff Message { get; }

    public RatingPlan Plan { get; }

    /// <summary>One for each of the plan's variables.</summary>
    public ImmutableArray<VariableReader> Readers { get; }

    /// <summary>What its variables read, given or derived. Variables may share a column.</summary>
    public ImmutableArray<string> Columns { get; }

    public Derivations Derivations { get; }

    /// <summary>A driver's record moves the price, by its years and claims or by a level on a scale.</summary>
    public bool UsesHistory => Plan.BonusMalus is not null || Plan.Scale is not null;

    /// <summary>What a risk gives for <see cref="Columns"/>, apart from its options.</summary>
    public IEnumerable<string> GivenColumns =>
        Columns
            .Where(column => Derivations.Find(column) is not OptionChoice)
            .SelectMany(column => Derivations.InputsOf(column))
            .Distinct();

    /// <summary>The names of a driver's record, in order of preference.</summary>
    public ImmutableArray<HistoryColumns> HistoryColumns { get; }

    public ImmutableArray<HistoryCheck> HistoryChecks { get; }

    /// <summary>The warning for a quote that gives a driver's record, if it needs one.</summary>
    public Notice? HistoryCaveat { get; }

    /// <summary>Exports and pages compare a tariff's words as text, so "None" and "jpy" must not reach them.</summary>
    public static Tariff InUsualSpelling(Tariff tariff)
    {
        var currency = Currency.Parse(tariff.Currency).Code;
        var rule = tariff.BonusMalus is null ? null : BonusMalusMessages.Checked(tariff.BonusMalus);
        if (currency == tariff.Currency && Equals(rule, tariff.BonusMalus))
        {
            return tariff;
        }

        return new Tariff(tariff) { Currency = currency, BonusMalus = rule };
    }

    /// <summary>The columns that serve only to price unknown values of a column, and are no fields themselves.</summary>
    public IEnumerable<string> FallbackColumnsOf(string column) =>
        Readers
            .Where(reader => reader.Variable.Column == column)
            .SelectMany(reader => reader.Fallback?.Columns ?? [])
            .ExceptBy(Columns.Select(Cells.NameKey), Cells.NameKey);

    private static Notice? CaveatOf(RatingPlan plan)
    {
        if (plan.BonusMalus is null && plan.Scale is null)
        {
            return new Notice(
                "history-not-used",
                "The driver's history does not move this price: the tariff has no bonus-malus. "
                    + "That needs a negative binomial or zero-inflated frequency, or 'bonus_malus.shape'."
            );
        }

        var ratedBy = plan.Factors.SelectMany(factor => factor.Places).Select(place => plan.Variables[place].Column);
        if (ratedBy.FirstOrDefault(LooksLikeBonusMalus) is not { } name)
        {
            return null;
        }

        return new Notice(
            "history-counted-twice",
            $"{Wording.Quoted(name)} is a rating factor, and the driver's history is applied as well, "
                + "so past claims may count twice."
        );
    }

    private static bool LooksLikeBonusMalus(string name)
    {
        var words = NameWords.Of(name);
        return words.Intersect(BonusMalusWords).Any()
            || string.Concat(words).Contains("NOCLAIM", StringComparison.Ordinal);
    }
}
