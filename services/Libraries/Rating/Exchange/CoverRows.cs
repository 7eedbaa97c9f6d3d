using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>The section 'cover' of a rate table, and the column 'cover' that sorts the other rows.</summary>
internal static class CoverRows
{
    private const string Order = "order";
    private const string Label = "label";
    private const string HeldColumn = "held column";
    private const string ClaimType = "claim type";

    public static IEnumerable<RateRow> Of(RatedCover cover, int place)
    {
        const string OrderNote = "The first cover reads a driver's record under the usual names";
        RateRow[] rows =
        [
            new(RateSection.Cover, Order, place + 1.0, place == 0 ? OrderNote : ""),
            new(RateSection.Cover, Label, cover.Label, "What people see"),
            new(RateSection.Cover, HeldColumn, cover.Held, "Yes or above 0 where a risk has the cover"),
        ];
        var types = cover.Types_.Select(type => new RateRow(RateSection.Cover, ClaimType)
        {
            Level = Cells.LevelName(type),
        });
        return [.. rows.Where(row => row.HasValue), .. types];
    }

    /// <summary>Gives a tariff its covers, as yet without rates, and returns the rows of each.</summary>
    public static List<List<RateLine>> Read(Tariff tariff, List<RateLine> lines)
    {
        var declarations = lines.Where(line => line.Section == RateSection.Cover).GroupBy(KeyOf).ToList();
        if (declarations.Count == 0)
        {
            TakeCoversAsRemarks(lines);
            return [];
        }

        tariff.Covers.Add(declarations.Select(Declare).OrderBy(declared => declared.Order).Select(each => each.Cover));
        var linesByKey = tariff.Covers.ToDictionary(cover => Cells.NameKey(cover.Name), _ => new List<RateLine>());
        foreach (var line in lines.Where(BelongsToACover))
        {
            if (!linesByKey.TryGetValue(KeyOf(line), out var own))
            {
                throw line.Unknown("a cover", line.Text(RateColumn.Cover), tariff.Covers.Select(cover => cover.Name));
            }

            own.Add(line);
        }

        return [.. tariff.Covers.Select(cover => linesByKey[Cells.NameKey(cover.Name)])];
    }

    private static string KeyOf(RateLine line) => Cells.NameKey(line.Required(RateColumn.Cover, "its cover's name"));

    // Of the heading, only the columns of a driver's record differ by cover.
    private static bool BelongsToACover(RateLine line) =>
        line.Section == RateSection.Tariff
            ? Keyword.Of(line.Name) is RateRows.HistoryYearsName or RateRows.HistoryClaimsName
            : !line.Section.IsOfWholeProduct();

    // A table without covers may have a column of that name, as it may have any other column of words.
    private static void TakeCoversAsRemarks(List<RateLine> lines)
    {
        var named = lines.FindAll(line => line.Text(RateColumn.Cover).Length > 0);
        var bases = named.Where(line =>
            line.Section == RateSection.Premium && Keyword.Of(line.Name) == RateRows.BasePremiumName
        );
        if (bases.ElementAtOrDefault(1) is { } second)
        {
            throw second.Refuse($"each cover needs a row in the section 'cover', such as its '{Order}'");
        }
    }

    private static (double Order, RatedCover Cover) Declare(IEnumerable<RateLine> lines)
    {
        var first = lines.First();
        var cover = new RatedCover { Name = first.Text(RateColumn.Cover), Rates = new Tariff() };
        first.Check(() => CheckedProduct.CheckCoverNames([cover.Name]));

        var order = double.PositiveInfinity;
        Setting[] settings =
        [
            new(Order, line => order = line.Value),
            new(Label, line => cover.Label = line.Text(RateColumn.Value)),
            new(HeldColumn, line => cover.Held = line.Required(RateColumn.Value, "the name of a column")),
            new(ClaimType, line => cover.Types_.Add(line.Required(RateColumn.Level, "a type of claim")), Repeats: true),
        ];
        Setting.ReadAll(lines, settings);
        return (order, cover);
    }
}
