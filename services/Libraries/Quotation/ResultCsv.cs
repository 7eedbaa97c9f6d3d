using System.Runtime.CompilerServices;
using System.Text;
using Ratebook.Core;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Writes a file of risks again: its own columns, a result's, the reason for a refusal, and the row's warnings.</summary>
/// <param name="Risks">The file.</param>
/// <param name="Added">The result's columns.</param>
/// <param name="Replaced">Columns of an earlier result, which are left out.</param>
internal sealed record ResultCsv(RiskTable Risks, string[] Added, string[] Replaced)
{
    private const int BlockRows = 8192;

    private static readonly string[] LastColumns = ["error", "warnings"];

    /// <summary>
    /// Excel takes a file without a byte-order mark for a legacy code page. Many programs stumble over the mark, so it
    /// is written only where the file has text that needs it.
    /// </summary>
    public static void WriteMarkIfNeeded(RiskTable risks, IEnumerable<string?> refusals, Stream output)
    {
        var isAscii =
            risks.Table.Columns.All(column => Ascii.IsValid(column.Name) && column.IsAscii())
            && refusals.All(reason => Ascii.IsValid(reason))
            && risks.Product.Plan.Rules.All(rule => Ascii.IsValid(rule.Name + rule.Reason))
            && risks.Product.Covers.All(cover => Ascii.IsValid(cover.Name));
        if (!isAscii)
        {
            output.Write(Encoding.UTF8.Preamble);
        }
    }

    /// <param name="output">Takes the file.</param>
    /// <param name="refusalOf">Why a row has no result, or null.</param>
    /// <param name="writeResult">Writes a row's cells of <see cref="Added"/>. Several threads call it.</param>
    public void Write(Stream output, Func<int, string?> refusalOf, Action<CsvWriter, int> writeResult)
    {
        string[] replaced = Replaced.Length > 0 ? [.. Replaced, .. LastColumns] : [];
        Column[] kept = [.. Risks.Table.Columns.Where(column => !replaced.Contains(column.Name))];
        WriteHeader(output, kept);

        // Formatting takes longer than pricing, so each core formats a block, and the blocks are sent in order.
        MemoryStream[] blocks = [.. Enumerable.Range(0, Cores.Count).Select(_ => new MemoryStream())];
        for (var first = 0; first < Risks.Table.RowCount; first += blocks.Length * BlockRows)
        {
            Cores.For(blocks.Length, block =>
                WriteBlock(blocks[block], first + (block * BlockRows), kept, refusalOf, writeResult)
            );
            Array.ForEach(blocks, block => block.WriteTo(output));
        }

        output.Flush();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteBlock(
        MemoryStream block,
        int firstRow,
        Column[] kept,
        Func<int, string?> refusalOf,
        Action<CsvWriter, int> writeResult
    )
    {
        block.SetLength(0);
        using var csv = new CsvWriter(block);
        var end = Math.Min(firstRow + BlockRows, Risks.Table.RowCount);
        for (var row = firstRow; row < end; row++)
        {
            foreach (var column in kept)
            {
                csv.Copy(column, row);
            }

            if (refusalOf(row) is { } reason)
            {
                WriteRefusal(csv, reason);
            }
            else
            {
                writeResult(csv, row);
                csv.Empty();
                WriteWarnings(csv, row);
            }

            csv.EndRow();
        }
    }

    private void WriteHeader(Stream output, Column[] kept)
    {
        using var csv = new CsvWriter(output);
        string[] own = [.. Added, .. LastColumns];
        foreach (var column in kept)
        {
            var clashes = own.Contains(column.Name, StringComparer.OrdinalIgnoreCase);
            csv.Text(clashes ? column.Name + "_given" : column.Name);
        }

        foreach (var name in own)
        {
            csv.Text(name);
        }

        csv.EndRow();
    }

    private void WriteRefusal(CsvWriter csv, string reason)
    {
        for (var column = 0; column < Added.Length; column++)
        {
            csv.Empty();
        }

        csv.Text(reason);
        csv.Empty();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWarnings(CsvWriter csv, int row)
    {
        string? labels = null;
        foreach (var check in Risks.Checks)
        {
            if (check.AppliesTo(row))
            {
                labels = labels is null ? check.Label : $"{labels}; {check.Label}";
            }
        }

        if (labels is null)
        {
            csv.Empty();
        }
        else
        {
            csv.Text(labels);
        }
    }
}
