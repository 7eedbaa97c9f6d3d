using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>Reads exposure, counts and amounts, refusing what cannot be used and warning of what is left out.</summary>
internal sealed class BookReader(Table policies, PolicyColumns columns, bool[]? isKept)
{
    private const double MaxClaims = 50_000_000;
    private const double MaxExposure = 1e12;

    private readonly List<Notice> warnings = [.. policies.Warnings];
    private readonly List<(int Row, double Amount, double Weight)> amounts = [];
    private readonly List<int> claimRows = [];
    private readonly List<double> claimTimes = [];

    public static Book Read(PortfolioFiles files, Spec roles) =>
        new BookReader(files.Policies, roles.Policies, RowFilter.Of(files.Policies, roles)).Read(files.Claims, roles);

    private Book Read(Table? claimTable, Spec roles)
    {
        var claimColumns = roles.Claims;
        InputException.Unless(policies.RowCount > 0, $"{policies.Name} has column names but no rows.", "policies.file");
        InputException.Unless(
            claimColumns is null || claimTable is not null,
            "The spec has 'claims', but the portfolio has no claims file.",
            "claims"
        );
        var cover = columns.Dates() is { } dates ? new ObservedCover(policies, dates, columns.LastDayObserved()) : null;
        var exposure = Exposure(cover);
        var index = columns.Id.Length > 0 ? new PolicyIndex(policies, columns, cover, exposure) : null;
        warnings.AddRange(index?.Warnings ?? []);

        double[] counts;
        CoverSorting? covers = null;
        if (claimColumns is null || claimTable is null)
        {
            counts = CountsOfPolicies(modelsAmounts: roles.Severity is not null);
        }
        else
        {
            var policyIndex = index ?? throw new InputException("A claims file needs 'policies.id'.", "policies.id");
            covers = roles.Covers.Count > 0 ? new CoverSorting(roles.Covers, claimTable, claimColumns) : null;
            counts = CountsOfClaims(new ClaimRows(claimTable, claimColumns, covers), policyIndex, cover?.Until);
        }

        InputException.Unless(
            TensorPrimitives.Sum<double>(counts) <= MaxClaims,
            $"{policies.Name} is past the limit of {Wording.Number(MaxClaims)} claims. "
                + $"Check that 'policies.claims' names counts, not amounts.",
            "policies.claims"
        );
        var hasAmounts = (claimColumns?.Amount ?? columns.AmountColumn()).Length > 0;
        var book = new Book(policies, columns)
        {
            Exposure = exposure,
            Counts = counts,
            Claims = hasAmounts ? AmountsRead() : null,
            Warnings = warnings,
            FirstWithKey = index?.FirstWithKey,
            AmbiguousRows = index?.AmbiguousRows ?? [],
        };
        book = covers?.Sort(book, claimRows) ?? book;
        book = isKept is null ? book : book.Where(row => isKept[row]);
        book = book.Exposure.AsSpan().Contains(0) ? WithoutUnexposedRows(book, cover) : book;
        return OwnDeductibles.Deduct(
            book,
            covers is null ? [roles.Deductible] : roles.Covers.Select(each => each.Deductible)
        );
    }

    private ClaimAmounts AmountsRead() =>
        new(
            [.. amounts.Select(claim => claim.Row)],
            [.. amounts.Select(claim => claim.Amount)],
            [.. amounts.Select(claim => claim.Weight)]
        )
        {
            Times = claimTimes.Count > 0 ? [.. claimTimes] : null,
        };

    private Book WithoutUnexposedRows(Book book, ObservedCover? cover)
    {
        var costs = book.Costs();
        var unexposed = new LeftOut(policies, hasAmounts: costs is not null);
        var tooLate = new LeftOut(policies, hasAmounts: costs is not null);
        foreach (var row in Enumerable.Range(0, book.Count).Where(row => book.Exposure[row] == 0))
        {
            var leftOut = cover?.StartsTooLate(book.TableRow(row)) == true ? tooLate : unexposed;
            leftOut.Add(book.TableRow(row), costs?[row] ?? 0, book.Counts[row]);
        }

        InputException.Unless(
            tooLate.Count < book.Count,
            $"{policies.Name}: every cover starts after 'policies.until', {columns.Until}.",
            "policies.until"
        );
        InputException.Unless(
            unexposed.Count + tooLate.Count < book.Count,
            $"{policies.Name}: every row has an exposure of 0.",
            "policies.exposure"
        );

        static string Loss(LeftOut rows) =>
            $"They are left out, with their {Wording.Count(rows.Claims, "claim")}{rows.WithCost}.";
        Notice[] notices =
        [
            .. unexposed.Notice("zero-exposure", $"exposure is 0. {Loss(unexposed)}"),
            .. tooLate.Notice("cover-after-until", $"the cover starts after {columns.Until}. {Loss(tooLate)}"),
        ];
        return book.Where(row => book.Exposure[row] > 0, notices);
    }

    private double[] Exposure(ObservedCover? cover)
    {
        if (columns.Exposure.Length > 0)
        {
            var unit = columns.Unit();
            var lengths = CheckedCells.Numbers(
                policies.Column(columns.Exposure),
                length => length is >= 0 and < MaxExposure,
                $"is not an exposure. Give {unit.Name} at risk, 0 or more.",
                "policies.exposure",
                isKept
            );
            return unit == ExposureUnit.Years ? lengths : Array.ConvertAll(lengths, unit.ToYears);
        }

        if (cover is null)
        {
            return [.. Enumerable.Repeat(1.0, policies.RowCount)];
        }

        var years = cover.Years(isKept);
        warnings.AddRange(cover.Warnings(years));
        return years;
    }

    private double[] CountsOfPolicies(bool modelsAmounts)
    {
        var counts = CheckedCells.Numbers(
            policies.Column(columns.Claims),
            count => count >= 0 && count == Math.Floor(count),
            "is not a claim count. Give a whole number, 0 or more.",
            "policies.claims",
            isKept
        );
        if (columns.AmountColumn().Length == 0)
        {
            return counts;
        }

        var column = policies.Column(columns.AmountColumn());
        var areMeans = columns.MeanAmount.Length > 0;
        var amountOfCode = column.DistinctNumbers();
        var withoutClaim = new LeftOut(policies);
        var nil = new LeftOut(policies);
        for (var row = 0; row < counts.Length; row++)
        {
            var amount = isKept?[row] == false ? 0 : amountOfCode[column.CodeAt(row)];
            if (counts[row] == 0 && Math.Abs(amount) > 0)
            {
                withoutClaim.Add(row, amount);
            }
            else if (counts[row] > 0 && amount > 0)
            {
                amounts.Add((row, areMeans ? amount : amount / counts[row], counts[row]));
            }
            else if (counts[row] > 0 && modelsAmounts)
            {
                if (double.IsNaN(amount))
                {
                    throw CheckedCells.Refusal(
                        column,
                        row,
                        "is no amount, but the row has claims. Give their cost, or 0 if nothing was paid.",
                        columns.AmountKey()
                    );
                }

                nil.Add(row, areMeans ? amount * counts[row] : amount);
                counts[row] = 0;
            }
        }

        warnings.AddRange(
            withoutClaim.Notice(
                "amount-without-claim",
                $"there is an amount but no claim. The amounts are left out, and add up to {withoutClaim.Sum}."
            )
        );
        warnings.AddRange(
            nil.Notice(
                "nil-claims",
                $"there are claims, but their cost is 0 or less. They are left out of counts and amounts{nil.WithCost}."
            )
        );
        return counts;
    }

    private double[] CountsOfClaims(ClaimRows file, PolicyIndex index, DateOnly? until)
    {
        warnings.AddRange(file.Table.Warnings);
        warnings.AddRange(file.Warnings);
        var policyRowOf = index.RowFinder(file);
        var counts = new double[policies.RowCount];
        var tooLate = new LeftOut(file.Table, file.HasAmounts);
        var orphans = new LeftOut(file.Table, file.HasAmounts);
        var nil = new LeftOut(file.Table);
        foreach (var (claimRow, cost) in file.Claims)
        {
            if (file.HasDates && file.Day(claimRow) > until)
            {
                tooLate.Add(claimRow, cost);
                continue;
            }

            var row = policyRowOf(claimRow);
            if (row >= 0 && isKept?[row] == false)
            {
                continue;
            }

            if (row < 0)
            {
                orphans.Add(claimRow, cost);
            }
            else if (file.HasAmounts && cost <= 0)
            {
                nil.Add(claimRow, cost);
            }
            else
            {
                counts[row]++;
                amounts.Add((row, cost, 1));
                claimRows.Add(claimRow);
                if (file.HasDates)
                {
                    claimTimes.Add(Calendar.YearOf(file.Day(claimRow)));
                }
            }
        }

        InputException.Unless(
            orphans.Count == 0 || orphans.Count + tooLate.Count < file.Claims.Count,
            $"No claim in {file.Table.Name} matches a policy in {policies.Name}. "
                + $"Check 'claims.policy' and 'policies.id', and the periods or dates.",
            "claims.policy"
        );
        var whatIsNil = file.Roles.Id.Length > 0 ? "the claim's rows add up to" : "the amount is";
        warnings.AddRange([
            .. tooLate.Notice(
                "claims-after-until",
                $"claims are dated after {columns.Until} and are left out{tooLate.WithCost}."
            ),
            .. orphans.Notice("claims-without-policy", $"claims match no policy and are left out{orphans.WithCost}."),
            .. nil.Notice(
                "nil-claims",
                $"{whatIsNil} 0 or less. These claims are left out of counts and amounts{nil.WithCost}."
            ),
        ]);
        if (columns.Claims.Length > 0)
        {
            CompareCounts(counts, file.Table);
        }

        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompareCounts(double[] counts, Table claims)
    {
        var column = policies.Column(columns.Claims);
        var stated = Array.ConvertAll(column.DistinctNumbers(), count => double.IsNaN(count) ? 0 : count);
        var different = new RowNotes(policies);
        var statedTotal = 0.0;
        for (var row = 0; row < counts.Length; row++)
        {
            var statedCount = isKept?[row] == false ? 0 : stated[column.CodeAt(row)];
            statedTotal += statedCount;
            if (statedCount != counts[row])
            {
                different.Add(row);
            }
        }

        var message =
            $"{Wording.Quoted(column.Name)} disagrees with {claims.Name}, "
            + $"which counts: {Wording.Count(amounts.Count, "claim")}, not {Wording.Number(statedTotal)}.";
        warnings.AddRange(different.Notice("count-mismatch", message));
    }
}
