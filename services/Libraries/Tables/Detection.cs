namespace Ratebook.Tables;

/// <summary>How a file was read. What does not apply, or could not be told, is empty.</summary>
public sealed record Detection
{
    /// <summary>"text", "xlsx", "xls" or "parquet".</summary>
    public string Format { get; init; } = "";

    /// <summary>"gzip" or "zip".</summary>
    public string Compression { get; init; } = "";

    public string Encoding { get; init; } = "";

    /// <summary>As <see cref="TableOptions.Separator"/> takes it.</summary>
    public string Separator { get; init; } = "";

    /// <summary>From 1; 0 in a format that has no header row.</summary>
    public int HeaderRow { get; init; }

    public string Sheet { get; init; } = "";

    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>"point" or "comma": what the file as a whole shows.</summary>
    public string DecimalMark { get; init; } = "";
}
