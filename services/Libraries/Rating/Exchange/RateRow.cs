namespace Ratebook.Rating.Exchange;

/// <summary>A row to write. Its value is a number or a text.</summary>
internal sealed record RateRow(RateSection Section, string Name, object? Value = null, string Note = "")
{
    /// <summary>Empty for a row of the whole product, and in a tariff without covers.</summary>
    public string Cover { get; init; } = "";

    public string Level { get; init; } = "";

    public string SecondLevel { get; init; } = "";

    public double? Frequency { get; init; }

    public double? Severity { get; init; }

    public double? Fitted { get; init; }

    public double? Zero { get; init; }

    public double? Exposure { get; init; }

    public double? Claims { get; init; }

    public string Reason { get; init; } = "";

    public bool HasValue => Value is not (null or "");

    public object? this[RateColumn column] =>
        column switch
        {
            RateColumn.Section => Section.Label(),
            RateColumn.Cover => Cover,
            RateColumn.Name => Name,
            RateColumn.Level => Level,
            RateColumn.SecondLevel => SecondLevel,
            RateColumn.Value => Value,
            RateColumn.Frequency => Frequency,
            RateColumn.Severity => Severity,
            RateColumn.Fitted => (Frequency * Severity) ?? Fitted,
            RateColumn.Zero => Zero,
            RateColumn.Exposure => Exposure,
            RateColumn.Claims => Claims,
            RateColumn.Reason => Reason,
            RateColumn.Note => Note,
            _ => throw new ArgumentOutOfRangeException(nameof(column), column, "A row has no such column."),
        };
}
