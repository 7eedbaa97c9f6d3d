namespace Ratebook.Rating.Exchange;

/// <summary>The columns of a rate table.</summary>
internal enum RateColumn
{
    Section,
    Name,
    Level,
    SecondLevel,
    Value,
    Frequency,
    Severity,
    Fitted,
    Zero,
    Exposure,
    Claims,
    Reason,
    Note,
    Cover,
}

internal static class RateColumns
{
    public static readonly string[] Header =
    [
        "section",
        "name",
        "level",
        "second level",
        "value",
        "frequency",
        "severity",
        "fitted",
        "zero",
        "exposure",
        "claims",
        "reason",
        "note",
        "cover",
    ];

    /// <summary>The columns with the levels of a factor's first and second field.</summary>
    public static readonly RateColumn[] Levels = [RateColumn.Level, RateColumn.SecondLevel];

    /// <summary>The columns of an export, in order. Only a product of covers has the column 'cover'.</summary>
    public static RateColumn[] Of(IEnumerable<RateRow> rows)
    {
        RateColumn[] usual = [.. Enum.GetValues<RateColumn>().Where(column => column != RateColumn.Cover)];
        return rows.Any(row => row.Cover.Length > 0) ? [usual[0], RateColumn.Cover, .. usual[1..]] : usual;
    }

    public static string Title(this RateColumn column) => Header[(int)column];
}
