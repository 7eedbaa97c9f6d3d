using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// Ages from dates and lookup tables in a rate table. A key and its value stand in the columns of levels, which a
/// workbook keeps as text.
/// </summary>
internal static class DerivedRows
{
    public static IEnumerable<RateRow> Of(DerivedField field)
    {
        if (field.Lookup is not { } lookup)
        {
            const string Note = "The whole years from the first column's date to the second's";
            yield return new(RateSection.YearsBetween, field.Name, Note: Note)
            {
                Level = field.Columns[0],
                SecondLevel = field.Columns[1],
            };
            yield break;
        }

        yield return new(
            RateSection.LookupColumn,
            field.Name,
            field.Columns[0],
            "A risk gives the key under this name"
        );
        if (lookup.HasDefault)
        {
            yield return new(RateSection.LookupDefault, field.Name, Note: "For a key that is not listed")
            {
                SecondLevel = lookup.Default,
            };
        }

        foreach (var (key, value) in lookup.Keys.Zip(lookup.Values))
        {
            yield return new(RateSection.Lookup, field.Name) { Level = Cells.LevelName(key), SecondLevel = value };
        }
    }

    public static void Read(Tariff tariff, ILookup<RateSection, RateLine> sections)
    {
        foreach (var line in sections[RateSection.YearsBetween])
        {
            var columns = RateColumns.Levels.Select(column => line.Required(column, "the name of a column of dates"));
            Add(tariff, line, new DerivedField { Name = line.Name, Columns = { columns } });
        }

        var entries = sections[RateSection.Lookup].ToLookup(NameKeyOf);
        var defaults = sections[RateSection.LookupDefault].ToLookup(NameKeyOf);
        foreach (var line in sections[RateSection.LookupColumn])
        {
            var lookup = ReadLookup(line, entries[NameKeyOf(line)], defaults[NameKeyOf(line)]);
            var column = line.Required(RateColumn.Value, "the name of the column of keys");
            Add(
                tariff,
                line,
                new DerivedField
                {
                    Name = line.Name,
                    Columns = { column },
                    Lookup = lookup,
                }
            );
        }

        var declared = sections[RateSection.LookupColumn].Select(NameKeyOf).ToHashSet();
        if (entries.Concat(defaults).FirstOrDefault(lines => !declared.Contains(lines.Key))?.First() is { } stray)
        {
            throw stray.Refuse($"the lookup {Wording.Quoted(stray.Name)} has no row in the section 'lookup column'");
        }
    }

    private static string NameKeyOf(RateLine line) => Cells.NameKey(line.Name);

    private static void Add(Tariff tariff, RateLine line, DerivedField field)
    {
        if (tariff.Derived.Any(other => Cells.NameKey(other.Name) == NameKeyOf(line)))
        {
            throw line.Refuse($"{Wording.Quoted(field.Name)} is derived twice");
        }

        tariff.Derived.Add(field);
    }

    private static Lookup ReadLookup(
        RateLine declaration,
        IEnumerable<RateLine> entries,
        IEnumerable<RateLine> defaults
    )
    {
        var lookup = new Lookup();
        HashSet<string> seen = [];
        foreach (var line in entries)
        {
            var key = line.Required(RateColumn.Level, "a key");
            if (!seen.Add(Cells.LevelKey(key)))
            {
                throw line.Refuse($"the lookup {Wording.Quoted(line.Name)} has the key {Wording.Quoted(key)} already");
            }

            lookup.Keys.Add(key);
            lookup.Values.Add(ValueOf(line));
        }

        if (lookup.Keys.Count == 0)
        {
            throw declaration.Refuse($"{Wording.Quoted(declaration.Name)} has no rows in the section 'lookup'");
        }

        foreach (var line in defaults)
        {
            if (lookup.HasDefault)
            {
                throw line.Refuse($"the lookup {Wording.Quoted(line.Name)} has a default already");
            }

            lookup.Default = ValueOf(line);
        }

        return lookup;
    }

    private static string ValueOf(RateLine line)
    {
        var value = line.Text(RateColumn.SecondLevel);
        if (Cells.IsMissing(value))
        {
            throw line.Refuse($"it needs a value of {Wording.Quoted(line.Name)} under 'second level'");
        }

        return value;
    }
}
