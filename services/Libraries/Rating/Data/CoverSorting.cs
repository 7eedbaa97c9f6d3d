using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>Sorts a portfolio's claims and policies into covers.</summary>
internal sealed class CoverSorting
{
    private const int NoCover = -1;
    private const string Code = "claims-without-cover";

    private readonly IList<CoverSpec> covers;
    private readonly Table claimTable;
    private readonly Column types;
    private readonly int[] coverOfCode;

    public CoverSorting(IList<CoverSpec> covers, Table claimTable, ClaimColumns roles)
    {
        this.covers = covers;
        this.claimTable = claimTable;
        types = claimTable.Column(roles.Type);
        var coverOfType = covers
            .SelectMany((cover, place) => cover.Types_.Select(type => (Key: Cells.LevelKey(type), Place: place)))
            .Distinct()
            .ToDictionary();
        var levels = types.Levels();
        coverOfCode = Array.ConvertAll(levels.OfDistinct, level =>
            coverOfType.GetValueOrDefault(Cells.LevelKey(levels.Names[level]), NoCover)
        );
    }

    /// <summary>Whether a row of a table has a cover. A cell that says neither yes nor no is refused.</summary>
    public static Func<int, bool> Holds(Table table, string cover, string held)
    {
        if (held.Length == 0)
        {
            return _ => true;
        }

        var column = TariffCovers.Within(cover, () => table.Column(held));
        var answers = YesOrNo.Read(column);
        var problem = $"does not say whether the cover {Wording.Quoted(cover)} is held. Give yes, no or an amount.";
        return row =>
            answers[column.CodeAt(row)] ?? throw CheckedCells.Refusal(column, row, problem, $"covers.{cover}.held");
    }

    /// <summary>The policies of a whole product's book that hold a cover, with that cover's claims.</summary>
    public static Book BookOf(Book whole, int place, string cover, string held)
    {
        var holds = Holds(whole.Table, cover, held);
        var claims = whole.Claims;
        var own = claims?.Covers is { } places
            ? whole.WithClaims(claims.Where(entry => places[entry] == place))
            : whole;
        return held.Length == 0 ? own : own.Where(row => holds(own.TableRow(row)));
    }

    /// <summary>The place of the cover that a row of the claims file belongs to, or −1.</summary>
    public int CoverOf(int claimRow) => coverOfCode[types.CodeAt(claimRow)];

    /// <summary>Gives each claim its cover, and leaves out those that have none.</summary>
    /// <param name="book">Has every row of its table.</param>
    /// <param name="claimRows">The row of the claims file for each of the book's claims.</param>
    public Book Sort(Book book, IReadOnlyList<int> claimRows)
    {
        var claims = book.Claims! with { Covers = [.. claimRows.Select(CoverOf)] };
        Func<int, bool>[] holds = [.. covers.Select(cover => Holds(book.Table, cover.Name, cover.Held))];
        var ofOtherTypes = new LeftOut(claimTable);
        LeftOut[] notHeld = [.. covers.Select(_ => new LeftOut(claimTable))];
        var isCovered = new bool[claimRows.Count];
        for (var entry = 0; entry < isCovered.Length; entry++)
        {
            var place = claims.Covers[entry];
            isCovered[entry] = place != NoCover && holds[place](claims.Rows[entry]);
            if (!isCovered[entry])
            {
                var leftOut = place == NoCover ? ofOtherTypes : notHeld[place];
                leftOut.Add(claimRows[entry], claims.Amounts[entry]);
            }
        }

        var otherTypes = claimRows.Where(row => CoverOf(row) == NoCover).Select(types.Text).DistinctBy(Cells.LevelKey);
        Notice[] warnings =
        [
            .. ofOtherTypes.Notice(
                Code,
                $"claims of a type that is in no cover are left out{ofOtherTypes.WithCost}: "
                    + $"{Wording.List(otherTypes.Select(Wording.Quoted))}."
            ),
            .. covers.Zip(notHeld).SelectMany(pair => NotHeld(pair.First, pair.Second)),
        ];
        return book.WithClaims(claims.Where(entry => isCovered[entry]), warnings);
    }

    private static IEnumerable<Notice> NotHeld(CoverSpec cover, LeftOut claims) =>
        claims.Notice(
            Code,
            $"claims under {Wording.Quoted(cover.Name)} are left out{claims.WithCost}, because by "
                + $"{Wording.Quoted(cover.Held)} their policies do not hold that cover."
        );
}
