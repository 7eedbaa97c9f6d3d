using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>Reads a lookup table from a file.</summary>
public static class LookupFile
{
    /// <summary>A copy of a lookup with the rows of a table. Without names, the key is the first column and the value the next.</summary>
    public static Lookup Read(Table table, Lookup settings)
    {
        InputException.Unless(
            table.Columns.Count >= 2 && table.RowCount > 0,
            $"{table.Name} is no lookup table: it needs a column of keys, a column of values and a row for each key.",
            "lookup"
        );
        var keys = settings.Key.Length > 0 ? table.Column(settings.Key) : table.Columns[0];
        var values =
            settings.Value.Length > 0 ? table.Column(settings.Value) : table.Columns.First(other => other != keys);
        InputException.Unless(
            keys != values,
            $"{table.Name}: the keys and the values need two different columns.",
            "lookup"
        );
        InputException.Unless(
            keys.DistinctCount <= LookupDerivation.MaxKeys,
            $"{table.Name} is past the limit of {Wording.Number(LookupDerivation.MaxKeys)} keys.",
            "lookup"
        );

        var lookup = new Lookup(settings) { Key = keys.Name, Value = values.Name };
        lookup.Keys.Clear();
        lookup.Values.Clear();
        AddRows(lookup, table, keys, values);
        return lookup;
    }

    /// <summary>The files of a spec's lookup tables, so that no result is written over one.</summary>
    public static IEnumerable<string> PathsOf(Spec spec, string specPath) =>
        spec
            .Factors.Where(rule => rule.Lookup is { File.Length: > 0 })
            .Select(rule => PathOf(rule.Lookup.File, specPath));

    /// <summary>Fills in the lookups that name a file, which is relative to the spec.</summary>
    internal static void ReadAll(Spec spec, string specPath)
    {
        foreach (var rule in spec.Factors.Where(rule => rule.Lookup is { File.Length: > 0, Keys.Count: 0 }))
        {
            try
            {
                rule.Lookup = Read(TableReader.Read(PathOf(rule.Lookup.File, specPath)), rule.Lookup);
            }
            catch (InputException refusal)
            {
                var key = $"factors.{rule.Name}.lookup";
                throw new InputException($"'{key}': {refusal.Message}", key);
            }
        }
    }

    internal static string PathOf(string file, string specPath) =>
        Path.Combine(Path.GetDirectoryName(specPath) ?? "", file.Replace('\\', '/'));

    private static void AddRows(Lookup lookup, Table table, Column keys, Column values)
    {
        var valueOfCode = TextsOf(values);
        var keyOfCode = TextsOf(keys);
        Dictionary<string, int> rowOfKey = [];
        for (var row = 0; row < table.RowCount; row++)
        {
            var key = keyOfCode[keys.CodeAt(row)];
            var value = valueOfCode[values.CodeAt(row)];
            if (Cells.IsMissing(value))
            {
                throw new InputException($"{values.Cell(row)}: the key {Wording.Quoted(key)} has no value.", "lookup");
            }

            if (rowOfKey.TryAdd(Cells.LevelKey(key), row))
            {
                lookup.Keys.Add(key);
                lookup.Values.Add(value);
                continue;
            }

            // A key may be listed again, as a postcode is for each of its villages, but only with the same value.
            var first = rowOfKey[Cells.LevelKey(key)];
            var firstValue = valueOfCode[values.CodeAt(first)];
            if (Cells.LevelKey(firstValue) != Cells.LevelKey(value))
            {
                throw new InputException(
                    $"{table.Name}, rows {table.LineOf(first)} and {table.LineOf(row)}: the key {Wording.Quoted(key)} "
                        + $"has two values, {Wording.Quoted(firstValue)} and {Wording.Quoted(value)}.",
                    "lookup"
                );
            }
        }
    }

    // A level's name is the same however the file writes a number, as 1,5 or as 1.50.
    private static string[] TextsOf(Column column)
    {
        var levels = column.Levels();
        return Array.ConvertAll(levels.OfDistinct, level => levels.Names[level]);
    }
}
