using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>A spec's ages and looked-up values, as columns beside those of a portfolio.</summary>
internal static class DerivedColumns
{
    /// <summary>The derived factors, with only what decides their values.</summary>
    public static IEnumerable<FactorRule> RulesOf(Spec spec) =>
        spec
            .Factors.Where(rule => rule.IsDerived())
            .Select(rule => new FactorRule
            {
                Name = rule.Name,
                From = rule.From,
                Lookup = rule.Lookup,
                YearsBetween = { rule.YearsBetween },
                Advances = rule.Advances,
            });

    public static Table AddTo(Table table, IEnumerable<FactorRule> rules)
    {
        var derivations = new Derivations(rules.Select(rule => Derivation.Of(rule.ToDerivedField(), rule.Advances)));
        return derivations.AddTo(table, RowsAre.Experience);
    }

    /// <summary>Refuses the first row of a book for which a derived column has no value.</summary>
    public static void RequireValues(Book book, Column column, string specKey)
    {
        if (book.Table.AsRead.Find(column.Name) == column)
        {
            return;
        }

        string?[] problems =
        [
            .. Enumerable.Range(0, column.DistinctCount).Select(column.DistinctText).Select(Derivation.ProblemIn),
        ];
        for (var row = 0; row < book.Count; row++)
        {
            var tableRow = book.TableRow(row);
            if (problems[column.CodeAt(tableRow)] is { } problem)
            {
                throw new InputException($"{book.Table.Name}, row {book.Table.LineOf(tableRow)}: {problem}", specKey);
            }
        }
    }
}
