namespace Ratebook.Tables;

/// <summary>The rows of a file, kept by column. It never changes, and any number of threads may read it.</summary>
public sealed class Table
{
    private readonly TableHead head;
    private readonly Dictionary<string, Column> byName = [];

    internal Table(TableHead head, Func<int, ColumnData> load)
    {
        this.head = head;
        AsRead = this;
        Columns = [.. head.Kept.Select((name, index) => new Column(head, name, () => load(index)))];
        foreach (var column in Columns)
        {
            byName.TryAdd(Cells.NameKey(column.Name), column);
        }
    }

    private Table(Table given, Column added)
    {
        head = given.head;
        Columns = given.Columns;
        AsRead = given.AsRead;
        byName = new(given.byName) { [Cells.NameKey(added.Name)] = added };
    }

    public string Name => head.Name;

    /// <summary>The table without the columns that <see cref="With"/> has added.</summary>
    public Table AsRead { get; }

    public int RowCount => head.RowCount;

    /// <summary>Every column of the file, kept or not.</summary>
    public IReadOnlyList<string> ColumnNames => head.Names;

    /// <summary>The columns that were kept, in the file's order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>Of the file's bytes as they were given, in hexadecimal.</summary>
    public string Sha256 => head.Sha256;

    public Detection Detection => head.Detection;

    public IReadOnlyList<Notice> Warnings => head.Warnings;

    /// <summary>The column of this name, whatever its letter case and outer spaces.</summary>
    public Column? Find(string name) => byName.GetValueOrDefault(Cells.NameKey(name));

    /// <summary>Like <see cref="Find"/>, but refuses a name that is not there.</summary>
    public Column Column(string name) =>
        Find(name)
        ?? throw new InputException(
            $"{Name} has no column {Wording.Quoted(name)}.{Wording.Suggestion(name, ColumnNames)} Its columns are: {Wording.List(ColumnNames, 40)}."
                + (
                    ColumnNames.Count == 1 && Detection.Format == "text"
                        ? " If it has more, give --separator or --header-row."
                        : ""
                )
        );

    /// <summary>
    /// The same rows with a computed column, which hides any other of its name. It is computed when first used, its
    /// numbers have decimal points, and only <see cref="Find"/> and <see cref="Column"/> give it.
    /// </summary>
    public Table With(string name, Func<ComputedCells> compute) =>
        new(this, new Column(head, name, () => compute().ToData(RowCount)));

    /// <summary>The line or sheet row where a user finds this row.</summary>
    public int LineOf(int row) => head.Lines.Of(row);

    /// <summary>A table of exactly these rows, as if they stood under a header on line 1.</summary>
    public static Table FromRows(string name, IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        var builder = new TableBuilder(name, new TableOptions(), [.. header], _ => true, CancellationToken.None);
        using var hash = System.Security.Cryptography.IncrementalHash.CreateHash(
            System.Security.Cryptography.HashAlgorithmName.SHA256
        );
        var record = new Record();
        foreach (var row in rows.Prepend(header))
        {
            record.Fill(record.Line + 1, row);
            InputException.Unless(
                row.Count == header.Count,
                $"{name}, row {record.Line} has {Wording.Count(row.Count, "cell")}, but there are {Wording.Count(header.Count, "column")}."
            );
            hash.AppendData(
                System.Runtime.InteropServices.MemoryMarshal.AsBytes(record.Lengths.AsSpan(0, record.Count))
            );
            hash.AppendData(record.Bytes.AsSpan(0, record.End));
            if (record.Line > 1)
            {
                builder.Append(record);
            }
        }

        return builder.Build(
            new Detection(),
            new Conventions { PointUnlessShown = true },
            Convert.ToHexStringLower(hash.GetHashAndReset())
        );
    }

    /// <summary>Writes everything but the cells. <see cref="Tables.Column.Write"/> writes those.</summary>
    public void WriteHead(Stream stream) => head.Write(stream);

    /// <summary>A table whose columns are loaded when first used. Each stream that <paramref name="openColumn"/> gives is disposed.</summary>
    public static Table ReadHead(Stream head, Func<string, Stream> openColumn)
    {
        var read = TableHead.Read(head);
        return new Table(read, index =>
        {
            using var stream = openColumn(read.Kept[index]);
            return ColumnData.Read(stream, read.RowCount);
        });
    }
}
