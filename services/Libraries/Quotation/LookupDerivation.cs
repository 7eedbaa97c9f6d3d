using System.Runtime.CompilerServices;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A table's value for a key, such as the zone of a postcode. Keys match as levels do, so 0100 is not 100.</summary>
internal sealed class LookupDerivation(DerivedField field) : Derivation(field.Name, field.Columns)
{
    public const int MaxKeys = 1_000_000;

    public const int MaxLostZeros = 4;

    // The covers of a product, and the steps of a fit, all read one message.
    private static readonly ConditionalWeakTable<Lookup, Dictionary<string, string>> Indexes = [];

    private readonly Lookup lookup = field.Lookup;
    private readonly Dictionary<string, string> valueOfKey = Indexes.GetValue(field.Lookup, _ => Index(field));

    /// <summary>Every value that the table can give.</summary>
    public IEnumerable<string> Values => lookup.Values.Concat(lookup.HasDefault ? [lookup.Default] : []).Distinct();

    public override string? Derive(RiskTexts texts)
    {
        if (texts.Take(Columns[0]) is not { } key)
        {
            return null;
        }

        var value = Find(key);
        if (value is null && lookup.HasDefault)
        {
            texts.Warn(DefaultUsed($"{Columns[0]} {Wording.Quoted(key)}"));
        }

        return value ?? WithoutRow(key);
    }

    public override ComputedCells Derive(Table table, RowsAre rows)
    {
        var keys = table.Column(Columns[0]);
        return new ComputedCells(row => keys.CodeAt(row), row => Find(keys.Text(row)) ?? WithoutRow(keys.Text(row)));
    }

    public override IEnumerable<RowCheck> Checks(Table table)
    {
        if (!lookup.HasDefault || table.Find(Columns[0]) is not { } keys)
        {
            return [];
        }

        bool[] isAbsent =
        [
            .. Enumerable.Range(0, keys.DistinctCount).Select(code => Find(keys.DistinctText(code)) is null),
        ];
        var check = new RowCheck(DefaultUsed(Wording.Quoted(keys.Name)), row => isAbsent[keys.CodeAt(row)], keys.Name);
        return isAbsent.Contains(true) ? [check] : [];
    }

    private static Dictionary<string, string> Index(DerivedField field)
    {
        var lookup = field.Lookup;
        var subject = $"The lookup table of {Wording.Quoted(field.Name)}";
        var specKey = $"factors.{field.Name}.lookup";
        InputException.Unless(lookup.Keys.Count > 0, $"{subject} has no rows. Choose its file again.", specKey);
        InputException.Unless(
            lookup.Keys.Count <= MaxKeys,
            $"{subject} is past the limit of {Wording.Number(MaxKeys)} keys.",
            specKey
        );
        InputException.Unless(
            lookup.Keys.Count == lookup.Values.Count,
            $"{subject} needs one value for each key.",
            specKey
        );
        InputException.Unless(
            !lookup.HasDefault || !Cells.IsMissing(lookup.Default),
            $"{subject} has an empty default.",
            specKey
        );

        var index = new Dictionary<string, string>(lookup.Keys.Count);
        foreach (var (row, key) in lookup.Keys.Index())
        {
            var value = lookup.Values[row];
            InputException.Unless(
                !Cells.IsMissing(value),
                $"{subject} has no value for {Wording.Quoted(key)}, its entry {row + 1}.",
                specKey
            );
            InputException.Unless(
                index.TryAdd(Cells.LevelKey(key), value),
                $"{subject} has the key {Wording.Quoted(key)} again as its entry {row + 1}.",
                specKey
            );
        }

        return index;
    }

    // Most keys are codes that are their own LevelKey, which spares making one.
    private string? Find(string key) =>
        valueOfKey.GetValueOrDefault(key) ?? valueOfKey.GetValueOrDefault(Cells.LevelKey(key));

    private string WithoutRow(string key)
    {
        // The default must not hide that a spreadsheet has turned 0100 into 100.
        if (WithOtherZeros(key.Trim()) is { } meant)
        {
            return Problem(
                $"{Columns[0]}: {Wording.Quoted(key)} is not in the lookup table of {Name}, but {Wording.Quoted(meant)} is. "
                    + "Keep the leading zeros alike in both, by saving the columns as text."
            );
        }

        var shown = key.Trim().Length == 0 ? "an empty value" : Wording.Quoted(key);
        return lookup.HasDefault
            ? lookup.Default
            : Problem($"{Columns[0]}: {shown} is not in the lookup table of {Name}, which has no default.");
    }

    private string? WithOtherZeros(string key)
    {
        if (key.Length == 0 || !key.All(char.IsAsciiDigit))
        {
            return null;
        }

        var bare = key.TrimStart('0');
        var spellings = Enumerable.Range(0, MaxLostZeros + 1).Select(zeros => new string('0', zeros) + bare);
        return spellings.FirstOrDefault(valueOfKey.ContainsKey);
    }

    private Notice DefaultUsed(string subject) =>
        new(
            "lookup-default",
            $"{subject} is not in the lookup table, so {Name} is its default, {Wording.Quoted(lookup.Default)}."
        );
}
