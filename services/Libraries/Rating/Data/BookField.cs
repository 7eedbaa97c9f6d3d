using System.Runtime.CompilerServices;
using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>A column of a book under a factor rule: its levels, its base, and the codes for a regression.</summary>
public sealed class BookField
{
    private const int MaxLevelsOfAFactor = 2500;
    private const int MaxLevels = 1_000_000;

    private readonly Book book;
    private readonly Column column;
    private readonly string specKey;
    private readonly Lazy<Factor> factor;

    // A code numbers a distinct cell of the column, so each distinct text is read only once.
    private readonly FieldValue[] valueOfCode;

    /// <param name="book">The rows.</param>
    /// <param name="rule">A checked rule. Automatic bands are cut as finely as a penalty may, and at any cuts given.</param>
    /// <param name="notBase">Levels that should not be the base, since their relativity is fixed.</param>
    internal BookField(Book book, FactorRule rule, IReadOnlyCollection<string> notBase)
    {
        this.book = book;
        column = book.Table.Column(rule.ColumnName());
        specKey = $"factors.{rule.Name}";
        DerivedColumns.RequireValues(book, column, specKey);
        Field = new RatingField
        {
            Name = rule.Name,
            Column = rule.IsDerived() ? "" : rule.From,
            Advances = rule.Advances,
            Kind = KindOf(rule),
            Bands = { rule.Bands },
            Log = rule.Transform == "log",
            Label = rule.Label,
            Labels = { rule.Labels },
        };
        if (rule.Range is [var lowest, var highest])
        {
            Field.Lowest = lowest;
            Field.Highest = highest;
        }

        var exposureOfCode = book.Factors.ExposureByCode(book, column);
        if (rule.AutoBands)
        {
            var candidates = CandidateCuts.Of(column.DistinctNumbersOrNaN().Zip(exposureOfCode));
            Field.Bands.Clear();
            Field.Bands.Add(candidates.Union(rule.Bands).Order());
        }

        AddPossibleLevels(rule);

        var firstReader = new FieldReader(Field.Clone());
        valueOfCode = firstReader.Read(column);
        RequireReadable(firstReader, exposureOfCode);
        WarnOfEmptyCells(exposureOfCode);
        DropAbsentLevels(ExposureByLevel(exposureOfCode));

        RequireNumbersToAdvance(exposureOfCode);
        Reader = new FieldReader(Field);
        Exposure = ExposureByLevel(exposureOfCode);
        ChooseBase(rule, notBase, exposureOfCode);
        factor = new(Encode);
    }

    public RatingField Field { get; }

    public FieldReader Reader { get; }

    /// <summary>By level.</summary>
    public double[] Exposure { get; }

    public List<Notice> Warnings { get; } = [];

    public Factor Factor => factor.Value;

    public FieldValue this[int row] => valueOfCode[column.CodeAt(book.TableRow(row))];

    /// <summary>Cut points that give bands of about equal exposure, on values that occur.</summary>
    public static double[] EqualBands(IEnumerable<(double Value, double Weight)> weighted, int bands) =>
        EqualExposureBands.Cuts(weighted, bands);

    /// <summary>By level, the first row that has it.</summary>
    internal int[] FirstRows()
    {
        var rows = Enumerable.Repeat(-1, Exposure.Length).ToArray();
        var lacking = rows.Length;
        for (var row = 0; row < book.Count && lacking > 0; row++)
        {
            if (rows[this[row].Level] < 0)
            {
                rows[this[row].Level] = row;
                lacking--;
            }
        }

        return rows;
    }

    /// <summary>Each row's level.</summary>
    internal int[] Levels() => ByRow(Array.ConvertAll(valueOfCode, value => value.Level));

    private static FieldKind KindOf(FactorRule rule)
    {
        if (rule.IsNumeric())
        {
            return FieldKind.Numeric;
        }

        return rule.IsBanded() ? FieldKind.Banded : FieldKind.Categorical;
    }

    // A code has no exposure if it occurs only in rows that the book leaves out.
    private static IEnumerable<int> CodesInUse(double[] exposureOfCode) =>
        Enumerable.Range(0, exposureOfCode.Length).Where(code => exposureOfCode[code] > 0);

    private void AddPossibleLevels(FactorRule rule)
    {
        if (Field.Kind == FieldKind.Categorical)
        {
            AddCategories(rule);
        }
        else if (Field.Kind == FieldKind.Banded)
        {
            Field.Levels.Add(FieldReader.BandNames(Field.Bands));
            Field.Levels.Add(Cells.MissingLevel);
        }
    }

    private void AddCategories(FactorRule rule)
    {
        RequireAtMost(MaxLevels, column.DistinctCount);
        var inFile = column.Levels();
        Warnings.AddRange(inFile.Warnings);
        var grouped = rule.Groups.SelectMany(group => group.Levels).ToList();
        var absent = grouped.ExceptBy(inFile.Names.Select(Cells.LevelKey), Cells.LevelKey).ToList();
        if (absent.Count > 0)
        {
            var message =
                $"The groups of {rule.Name} name {Wording.Count(absent.Count, "level")} that the data lacks: "
                + $"{Wording.List(absent)}. Check the spelling: a quote prices them with their group.";
            Warnings.Add(new Notice("unknown-group-level", message));
        }

        var ungrouped = inFile.Names.ExceptBy(grouped.Select(Cells.LevelKey), Cells.LevelKey);
        Field.Groups.Add(rule.Groups.Select(group => group.Clone()));
        Field.Levels.Add(rule.Groups.Select(group => group.Name).Concat(ungrouped).DistinctBy(Cells.LevelKey));
    }

    private void RequireReadable(FieldReader reader, double[] exposureOfCode)
    {
        if (!CodesInUse(exposureOfCode).Any(code => valueOfCode[code].IsRefused))
        {
            return;
        }

        var refused = Enumerable.Range(0, book.Count).First(row => this[row].IsRefused);
        var tableRow = book.TableRow(refused);
        var problem = reader.Problem(column.Text(tableRow), this[refused]);
        if (reader.IsNumeric && double.IsNaN(this[refused].Number))
        {
            problem += " A numeric factor needs a number in every row; with bands, an empty cell is a level.";
        }

        var key = specKey;
        if (Field.HasLowest && (this[refused].Number < Field.Lowest || this[refused].Number > Field.Highest))
        {
            key = $"{specKey}.range";
            problem += $" Correct the data, or widen '{key}'.";
        }

        throw new InputException($"{book.Table.Name}, row {book.Table.LineOf(tableRow)}, column {problem}", key);
    }

    private void RequireNumbersToAdvance(double[] exposureOfCode) =>
        InputException.Unless(
            !Field.Advances || CodesInUse(exposureOfCode).Any(code => double.IsFinite(valueOfCode[code].Number)),
            $"'{specKey}.advances' needs a column of numbers, such as ages, and {Wording.Quoted(column.Name)} has none.",
            $"{specKey}.advances"
        );

    private void WarnOfEmptyCells(double[] exposureOfCode)
    {
        if (
            Field.Kind != FieldKind.Banded
            || !CodesInUse(exposureOfCode).Any(code => double.IsNaN(valueOfCode[code].Number))
        )
        {
            return;
        }

        var missingLevel = Field.Levels.Count - 1;
        var emptyRows = new RowNotes(book.Table);
        foreach (var row in Enumerable.Range(0, book.Count).Where(row => this[row].Level == missingLevel))
        {
            emptyRows.Add(book.TableRow(row));
        }

        var message = $"{Wording.Quoted(column.Name)} is empty. They form the level {Cells.MissingLevel}.";
        Warnings.AddRange(emptyRows.Notice("missing-values", message));
    }

    /// <summary>Keeps only the levels that have exposure, and numbers them afresh.</summary>
    private void DropAbsentLevels(double[] exposureOfLevel)
    {
        int[] present = [.. Enumerable.Range(0, Field.Levels.Count).Where(level => exposureOfLevel[level] > 0)];
        if (present.Length == Field.Levels.Count)
        {
            return;
        }

        var names = Array.ConvertAll(present, level => Field.Levels[level]);
        Field.Levels.Clear();
        Field.Levels.Add(names);

        var newLevelOf = present.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        for (var code = 0; code < valueOfCode.Length; code++)
        {
            var value = valueOfCode[code];
            valueOfCode[code] = value with { Level = newLevelOf.GetValueOrDefault(value.Level, -1) };
        }
    }

    private double[] ExposureByLevel(double[] exposureOfCode)
    {
        var exposure = new double[Math.Max(1, Field.Levels.Count)];
        foreach (var code in CodesInUse(exposureOfCode))
        {
            exposure[valueOfCode[code].Level] += exposureOfCode[code];
        }

        return exposure;
    }

    private void ChooseBase(FactorRule rule, IReadOnlyCollection<string> notBase, double[] exposureOfCode)
    {
        var stated = rule.IsControl() ? StatedBase(rule.Control, "control") : StatedBase(rule.Base, "base");
        var baseLevel = stated?.Level ?? LargestLevel(notBase);
        Field.BaseLevel = Reader.IsNumeric ? "" : Field.Levels[baseLevel];
        if (Field.Levels.Count == 1)
        {
            var message = $"{rule.Name} has only the level {Wording.Quoted(Field.Levels[0])}, so it has no effect.";
            Warnings.Add(new Notice("one-level", message));
        }

        var risingCodes = CodesInUse(exposureOfCode)
            .Where(code => !double.IsNaN(valueOfCode[code].Number))
            .OrderBy(code => valueOfCode[code].Number)
            .ToList();
        if (risingCodes.Count == 0)
        {
            return;
        }

        Field.Minimum = valueOfCode[risingCodes[0]].Number;
        Field.Maximum = valueOfCode[risingCodes[^1]].Number;
        var statedNumber = stated?.Number ?? double.NaN;
        Field.Reference = double.IsNaN(statedNumber) ? Median(baseLevel, risingCodes, exposureOfCode) : statedNumber;
    }

    private FieldValue? StatedBase(string text, string name)
    {
        if (text.Length == 0)
        {
            return null;
        }

        var level = Reader.LevelNamed(text);
        var key = $"{specKey}.{name}";
        var value = level >= 0 ? new FieldValue(level, double.NaN) : Reader.Read(text, "point", key);
        if (value.IsRefused)
        {
            var problem = Reader.Problem(text, value).Replace("the tariff", "the data", StringComparison.Ordinal);
            throw new InputException($"'{key}' cannot be used. {problem}", key);
        }

        return value;
    }

    // Exposures are compared in single precision, so that rounding in their sums does not break a tie.
    private int LargestLevel(IReadOnlyCollection<string> notBase)
    {
        var avoided = notBase.Select(Reader.LevelNamed).ToHashSet();
        return Enumerable
            .Range(0, Exposure.Length)
            .OrderBy(avoided.Contains)
            .ThenByDescending(level => (float)Exposure[level])
            .First();
    }

    /// <summary>A level's exposure-weighted median, which makes the base risk one that exists.</summary>
    private double Median(int level, List<int> risingCodes, double[] exposureOfCode)
    {
        var exposureSoFar = 0.0;
        foreach (var code in risingCodes.Where(code => valueOfCode[code].Level == level))
        {
            exposureSoFar += exposureOfCode[code];
            if (exposureSoFar >= Exposure[level] / 2)
            {
                return valueOfCode[code].Number;
            }
        }

        // The level of empty cells has no numbers.
        return valueOfCode[risingCodes[0]].Number;
    }

    private Factor Encode()
    {
        if (Reader.IsNumeric)
        {
            var numberOfCode = Array.ConvertAll(valueOfCode, value => Reader.Transform(value.Number));
            return Factor.Numeric(Field.Name, ByRow(numberOfCode));
        }

        RequireAtMost(MaxLevelsOfAFactor, Field.Levels.Count);
        var levelOfCode = Array.ConvertAll(valueOfCode, value => (ushort)value.Level);
        var baseLevel = Field.Levels.IndexOf(Field.BaseLevel);
        return Factor.Categorical(Field.Name, Field.Levels, baseLevel, ByRow(levelOfCode)).WithExposure(Exposure);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private T[] ByRow<T>(T[] ofCode)
    {
        var ofRow = GC.AllocateUninitializedArray<T>(book.Count);
        for (var row = 0; row < ofRow.Length; row++)
        {
            ofRow[row] = ofCode[column.CodeAt(book.TableRow(row))];
        }

        return ofRow;
    }

    private void RequireAtMost(int limit, int levels) =>
        InputException.Unless(
            levels <= limit,
            $"{book.Table.Name}, column {Wording.Quoted(column.Name)} has {Wording.Number(levels)} levels, "
                + $"past the limit of {Wording.Number(limit)}. An id cannot be a factor; "
                + $"give a number 'bands' or 'type: numeric', and group other levels or give the model a 'penalty'.",
            specKey
        );
}
