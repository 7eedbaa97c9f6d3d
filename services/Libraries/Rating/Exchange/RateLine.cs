using System.Globalization;
using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>A row being imported. It records which cells were read, so that no filled cell goes unnoticed.</summary>
internal sealed class RateLine
{
    private const int MaxListedChoices = 30;

    private static readonly RateColumn[] Columns = Enum.GetValues<RateColumn>();

    private readonly RateSource source;
    private readonly int row;

    // One bit for each column. A note is only for people, so it counts as read from the start.
    private int readColumns = Bit(RateColumn.Note);

    public RateLine(RateSource source, int row)
    {
        this.source = source;
        this.row = row;
        SectionKeyword = Keyword.Of(Text(RateColumn.Section));
        Section = RateSections.FromKeyword(SectionKeyword);
    }

    public RateSection Section { get; }

    public string SectionKeyword { get; }

    /// <summary>The cell under 'name', which must be filled.</summary>
    public string Name
    {
        get
        {
            var name = Text(RateColumn.Name);
            if (name.Length == 0)
            {
                throw Refuse("its name is empty");
            }

            return name;
        }
    }

    /// <summary>The number under 'value', which must be filled.</summary>
    public double Value => Number(RateColumn.Value) ?? throw Refuse("its value is empty");

    public string Text(RateColumn column)
    {
        readColumns |= Bit(column);
        return source.Text(column, row);
    }

    /// <summary>A cell that must be filled.</summary>
    public string Required(RateColumn column, string what) =>
        Text(column) is { Length: > 0 } text ? text : throw Refuse($"it needs {what} under '{column.Title()}'");

    /// <summary>A cell that must hold a whole number from 0 on.</summary>
    public int Whole(RateColumn column, string what)
    {
        if (!int.TryParse(Cells.LevelKey(Text(column)), NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            throw Refuse($"it needs {what} under '{column.Title()}', as a whole number");
        }

        return whole;
    }

    public double? Number(RateColumn column)
    {
        readColumns |= Bit(column);
        return source.Number(column, row);
    }

    public double? Positive(RateColumn column)
    {
        var number = Number(column);
        if (number <= 0)
        {
            throw Refuse($"its {column.Title()} must be above 0");
        }

        return number;
    }

    /// <summary>The word under 'value', which must be one of the given ones.</summary>
    public string Word(params string[] known)
    {
        var word = Keyword.Of(Text(RateColumn.Value));
        if (!known.Contains(word))
        {
            throw Unknown("a value of this row", word, known);
        }

        return word;
    }

    /// <summary>An error that names this row.</summary>
    public InputException Refuse(string fault)
    {
        var fullStop = fault.EndsWith('.') ? "" : ".";
        return new($"{source.Place(row)}: {fault}{fullStop}");
    }

    /// <summary>Runs a check that knows nothing of rate tables, and names this row if it fails.</summary>
    public void Check(Action check)
    {
        try
        {
            check();
        }
        catch (InputException refusal)
        {
            throw Refuse(refusal.Message);
        }
    }

    /// <summary>An error for a word that is none of the known ones.</summary>
    public InputException Unknown(string what, string word, IEnumerable<string> known) =>
        Refuse(
            $"{Wording.Quoted(word)} is not {what}.{Wording.Suggestion(word, known)} "
                + $"Known are: {Wording.List(known, MaxListedChoices)}"
        );

    public void RefuseUnreadCells()
    {
        foreach (var column in Columns)
        {
            var wasRead = (readColumns & Bit(column)) != 0;
            if (!wasRead && Text(column) is { Length: > 0 } text)
            {
                throw Refuse(
                    $"{Wording.Quoted(text)} under '{column.Title()}' would have no effect in this row. "
                        + "Move it or clear it"
                );
            }
        }
    }

    private static int Bit(RateColumn column) => 1 << (int)column;
}
