using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>A claim of a claims file.</summary>
/// <param name="Row">The row that gives its policy, date and period.</param>
/// <param name="Amount">Its cost; 0 if the file has no amounts.</param>
internal readonly record struct Claim(int Row, double Amount);

/// <summary>
/// The claims of a claims file. A row is a claim, unless the spec names `claims.id`: then the rows with one id on one
/// policy are the payments and recoveries of one claim.
/// </summary>
internal sealed class ClaimRows
{
    // Payments that cancel, such as 0.1 + 0.2 − 0.3, leave about 1e-16 of their size, which must not count as a claim.
    private const double RoundingError = 1e-12;

    private readonly double[] amounts;
    private readonly Column? dateColumn;
    private readonly DateOnly?[] dayOfCode;

    public ClaimRows(Table table, ClaimColumns roles, CoverSorting? covers = null)
    {
        Table = table;
        Roles = roles;
        amounts = HasAmounts ? ReadAmounts() : new double[table.RowCount];
        Policies = new RowIds(table, roles.PolicyIdColumns());
        dateColumn = roles.Date.Length > 0 ? table.Column(roles.Date) : null;
        dayOfCode = dateColumn?.DistinctDates() ?? [];
        if (roles.Id.Length > 0)
        {
            AddUpPayments(covers);
        }
        else
        {
            Claims.AddRange(amounts.Select((amount, row) => new Claim(row, amount)));
            WarnOfRecoveries();
        }
    }

    public Table Table { get; }

    public ClaimColumns Roles { get; }

    public RowIds Policies { get; }

    public bool HasAmounts => Roles.Amount.Length > 0;

    public bool HasDates => dateColumn is not null;

    public List<Claim> Claims { get; } = [];

    public List<Notice> Warnings { get; } = [];

    /// <summary>The date of a row, which must have one.</summary>
    public DateOnly Day(int row) =>
        DayOrNull(row) ?? throw new InputException($"{dateColumn?.Cell(row)}: the claim has no date.", "claims.date");

    private DateOnly? DayOrNull(int row) => dateColumn is null ? null : dayOfCode[dateColumn.CodeAt(row)];

    private double[] ReadAmounts() =>
        CheckedCells.Numbers(
            Table.Column(Roles.Amount),
            double.IsFinite,
            "is no amount. Give the claim's cost, or 0 if nothing was paid.",
            "claims.amount"
        );

    private void AddUpPayments(CoverSorting? covers)
    {
        var ids = new RowIds(Table, [.. Roles.PolicyIdColumns(), Roles.Id]);
        var timeOf = TimeFinder();
        var spreadOverTime = new RowNotes(Table);

        // A row without an id gets a negative number of its own. One accident is a claim under each cover that pays.
        var claims = Enumerable
            .Range(0, Table.RowCount)
            .GroupBy(row => (ids.Of(row) == RowIds.None ? ~row : ids.Of(row), covers?.CoverOf(row)));
        foreach (var payments in claims)
        {
            // No payment precedes its loss, so the earliest is nearest to it.
            var earliest = payments.MinBy(timeOf);
            if (payments.Any(row => timeOf(row) != timeOf(earliest)))
            {
                spreadOverTime.Add(earliest);
            }

            var net = payments.Sum(row => amounts[row]);
            var gross = payments.Sum(row => Math.Abs(amounts[row]));
            Claims.Add(new Claim(earliest, Math.Abs(net) <= RoundingError * gross ? 0 : net));
        }

        var withoutId = RowNotes.Where(Table, row => ids.Of(row) == RowIds.None && Policies.Of(row) != RowIds.None);
        Warnings.AddRange(
            withoutId.Notice("claims-without-id", $"{Wording.Quoted(Roles.Id)} is empty. Each is a claim of its own.")
        );
        Warnings.AddRange(
            spreadOverTime.Notice(
                "claim-dates-differ",
                "other rows of the same claim have another date or period. The whole claim counts at the earliest. "
                    + "If claim ids start again in each period, give the claims ids that do not."
            )
        );
    }

    /// <summary>Orders rows by date, and then by period. A row that lacks one comes after those that have it.</summary>
    private Func<int, (DateOnly Day, int Period)> TimeFinder()
    {
        if (Roles.Period.Length == 0)
        {
            return row => (DayOrNull(row) ?? DateOnly.MaxValue, 0);
        }

        var column = Table.Column(Roles.Period);
        var levels = column.Levels();
        var rankOfCode = Array.ConvertAll(levels.OfDistinct, level =>
            levels.Names[level] == Cells.MissingLevel ? int.MaxValue : level
        );
        return row => (DayOrNull(row) ?? DateOnly.MaxValue, rankOfCode[column.CodeAt(row)]);
    }

    private void WarnOfRecoveries()
    {
        var negatives = Claims.FindAll(claim => claim.Amount < 0 && Policies.Of(claim.Row) != RowIds.None);
        if (negatives.Count == 0)
        {
            return;
        }

        var paidPolicies = Claims.Where(claim => claim.Amount > 0).Select(claim => Policies.Of(claim.Row)).ToHashSet();
        var recoveries = new LeftOut(Table);
        foreach (var claim in negatives.Where(claim => paidPolicies.Contains(Policies.Of(claim.Row))))
        {
            recoveries.Add(claim.Row, claim.Amount);
        }

        Warnings.AddRange(
            recoveries.Notice(
                "recoveries",
                "a negative amount on a policy that also has a payment looks like a recovery. "
                    + $"They add up to {recoveries.Sum} and are left out, so the cost is too high. "
                    + "Name 'claims.id' to set them against their claims."
            )
        );
    }
}
