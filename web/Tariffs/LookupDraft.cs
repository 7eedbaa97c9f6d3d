using System.Globalization;
using System.Security.Cryptography;
using Google.Protobuf;
using Ratebook.Protos.Portfolios.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Tariffs;

/// <summary>A lookup table while it is edited. Its JSON has a fingerprint in place of its rows.</summary>
public sealed class LookupDraft
{
    private const int MaxValuesListed = 50;

    /// <summary>All but its rows and its default.</summary>
    public Lookup Source { get; set; } = new();

    /// <summary>The value of a key that the table lacks. Empty if such a key is refused.</summary>
    public string Default { get; set; } = "";

    public string Fingerprint { get; set; } = "";

    /// <summary>Its keys and values alone. A spec that names a file has none until that file is chosen.</summary>
    internal Lookup Rows { get; private set; } = new();

    internal bool HasRows => Rows.Keys.Count > 0;

    /// <summary>Its values, as if they were a column of the portfolio.</summary>
    internal ColumnSummary Values { get; private set; } = new();

    public static LookupDraft Of(Lookup lookup)
    {
        var draft = new LookupDraft { Source = lookup.Without("keys", "values", "default"), Default = lookup.Default };
        draft.UseRows(lookup);
        return draft;
    }

    /// <summary>Takes the table of a file that has been read, and keeps the default.</summary>
    public void Replace(Lookup read)
    {
        Source = new Lookup(Source)
        {
            File = read.File,
            Key = read.Key,
            Value = read.Value,
        };
        UseRows(read);
    }

    public void UseRows(Lookup? table)
    {
        Rows = table is null ? new() : new() { Keys = { table.Keys }, Values = { table.Values } };
        Fingerprint = Convert.ToHexString(SHA256.HashData(Rows.ToByteArray()));
        var values = Rows.Values.Distinct().DistinctBy(Cells.LevelKey).ToList();
        var areNumbers = values.TrueForAll(value => double.TryParse(value, CultureInfo.InvariantCulture, out _));
        Values = new ColumnSummary
        {
            Type = areNumbers ? "number" : "text",
            Distinct = values.Count,
            Levels = { values.Take(MaxValuesListed).Select(value => new LevelRows { Name = value }) },
        };
    }

    public Lookup ToMessage()
    {
        var lookup = Source.With(Rows);
        if (!string.IsNullOrWhiteSpace(Default))
        {
            lookup.Default = Default.Trim();
        }

        return lookup;
    }
}
