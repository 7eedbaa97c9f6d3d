using System.Runtime.Intrinsics;
using Google.Protobuf;
using Ratebook.Actuarial.Lasso;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Penalised;

/// <summary>
/// Expresses an earlier tariff's relativities in a model's factors. That is exact where each of the model's levels lies
/// within one of the tariff's. Elsewhere a level gets the mean of its rows.
/// </summary>
internal sealed class ComplementTables
{
    private const double FlatWithin = 1e-9;

    private readonly ModelFactors model;
    private readonly Tariff tariff;
    private readonly Book book;
    private readonly List<PairTable> pairs = [];
    private readonly LassoTables oneWay;

    private ComplementTables(ModelFactors model, Tariff tariff)
    {
        this.model = model;
        this.tariff = tariff;
        book = model.Data.Book;
        oneWay = new LassoTables
        {
            Mains = [.. model.Axes.Select(factor => new Lanes[factor.Field.Levels.Count])],
            Slopes = new Lanes[model.Slopes.Count],
            Credible = [.. model.Credible.Select(factor => new Lanes[factor.Field.Levels.Count])],
            Pairs = [],
        };
    }

    /// <summary>The fields and factors of a spec's complement, or of its cover of the same name.</summary>
    public static Tariff Read(Spec spec)
    {
        var whole = Slim(spec.Complement);
        if (whole.Covers.Count == 0)
        {
            return new CheckedTariff(whole).Message;
        }

        InputException.Unless(
            spec.Cover.Length > 0,
            "The complement has covers, so the spec needs covers of the same names.",
            "complement"
        );

        // A new cover has nothing to be drawn towards.
        var rates = whole.FindCover(spec.Cover) is { } cover
            ? whole.View(cover)
            : new Tariff { Name = whole.Name, BasePremium = 1 };
        return new CheckedTariff(rates).Message;
    }

    /// <summary>The tariff's fields and factors alone, so that a tariff does not hold all those before it.</summary>
    public static Tariff Slim(Complement complement)
    {
        InputException.Unless(
            !complement.Tariff.IsEmpty,
            $"The complement {Wording.Quoted(complement.File)} did not come with the spec. Choose the tariff again.",
            "complement"
        );
        Tariff whole;
        try
        {
            whole = Tariff.Parser.ParseFrom(complement.Tariff);
        }
        catch (InvalidProtocolBufferException)
        {
            throw new InputException("The complement is not a serialised tariff.", "complement");
        }

        var slim = TablesOf(whole);
        slim.FormatVersion = whole.FormatVersion;
        slim.Name = whole.Name;
        slim.Covers.Add(
            whole.Covers.Select(cover => new RatedCover { Name = cover.Name, Rates = TablesOf(cover.Rates ?? new()) })
        );
        return slim;
    }

    /// <summary>Warns, through the model, of relativities that it has no factor for.</summary>
    public static LassoTables For(ModelFactors model)
    {
        var tables = new ComplementTables(model, model.Complement!);
        var unused = tables.tariff.Factors.Where(factor => !tables.IsFlat(factor) && !tables.TryAdd(factor)).ToList();
        if (unused.Count > 0)
        {
            var message =
                $"The complement has {model.Part} relativities for {Wording.List(unused.Select(factor => factor.Name))}, "
                + $"which the {model.Part} model has no factor for, so they are left out.";
            model.Warnings.Add(new Notice("complement-unused", message));
        }

        return tables.oneWay with
        {
            Pairs = PairTable.Summed(tables.pairs),
        };
    }

    // Deductibles, limits and the sum insured are not estimated, so nothing is drawn towards them.
    private static Tariff TablesOf(Tariff rates)
    {
        InputException.Unless(
            !rates.HasZeroLogit,
            "A zero-inflated tariff cannot be a complement, because its prices are not products of its relativities.",
            "complement"
        );
        var fields = rates.Fields.Where(field => field.Option is null && !IsGiven(rates, field)).ToList();
        var factors = rates.Factors.Where(factor =>
            factor.Fields.All(name => fields.Exists(field => field.Name == name))
        );
        return new Tariff
        {
            BasePremium = 1,
            Fields = { fields },
            Factors = { factors.Select(PricesOnly) },
        };
    }

    private static bool IsGiven(Tariff rates, RatingField field) =>
        field.Name == OptionRules.SumInsured
        || (field.Name == ControlRules.Offset && rates.Spec?.Policies.Offset.Length > 0);

    private static RateFactor PricesOnly(RateFactor factor)
    {
        var rates = factor.Rates.Select(rate => new Rate
        {
            Levels = { rate.Levels },
            Selected = rate.Selected,
            Severity = rate.HasSeverity ? rate.Severity : 1,
        });
        return new RateFactor
        {
            Name = factor.Name,
            Fields = { factor.Fields },
            Rates = { rates },
        };
    }

    /// <summary>The factor of the same name, or else the first on the same column; −1 if there is none.</summary>
    private static int Find(IEnumerable<ModelFactor> factors, RatingField field)
    {
        var onTheColumn = factors
            .Index()
            .Where(entry => Cells.NameKey(entry.Item.Rule.ColumnName()) == Cells.NameKey(field.ColumnName()));
        return onTheColumn
            .OrderBy(entry => entry.Item.Name != field.Name)
            .Select(entry => entry.Index)
            .FirstOrDefault(-1);
    }

    // What was selected by hand counts as frequency.
    private double LogOf(Rate rate) =>
        Math.Log(model.Part == "severity" ? rate.Severity : rate.Selected / rate.Severity);

    private bool IsFlat(RateFactor factor) => factor.Rates.All(rate => Math.Abs(LogOf(rate)) < FlatWithin);

    private bool TryAdd(RateFactor factor)
    {
        RatingField[] fields = [.. factor.Fields.Select(name => tariff.Fields.First(field => field.Name == name))];
        if (fields is [var first, var second])
        {
            return TryAddPair(factor, first, second);
        }

        if (Find(model.Axes, fields[0]) is >= 0 and var axis)
        {
            AddMeans(oneWay.Mains[axis], model.Axes[axis], LogsOfRows(factor, fields[0]));
        }
        else if (Find(model.Credible, fields[0]) is >= 0 and var credible)
        {
            AddMeans(oneWay.Credible[credible], model.Credible[credible], LogsOfRows(factor, fields[0]));
        }
        else if (Find(model.Slopes.Select(number => number.Factor), fields[0]) is >= 0 and var slope)
        {
            oneWay.Slopes[slope] += Vector512.Create(SlopeOf(model.Slopes[slope], LogsOfRows(factor, fields[0])));
        }
        else
        {
            // Fixed relativities replace the complement's on purpose.
            var fixedFactors = model.Part == "frequency" ? model.Data.Spec.Frequency.Fixed : [];
            return fixedFactors.Any(given => given.Factor == fields[0].Name);
        }

        return true;
    }

    private FieldValue[] ValuesOfRows(RatingField field)
    {
        var column = book.Table.Column(field.ColumnName());
        var ofCode = new FieldReader(field).Read(column);
        return [.. Enumerable.Range(0, book.Count).Select(row => ofCode[column.CodeAt(book.TableRow(row))])];
    }

    /// <summary>NaN for a row that the tariff cannot price.</summary>
    private double[] LogsOfRows(RateFactor factor, RatingField field)
    {
        var reader = new FieldReader(field);
        var logOfName = factor.Rates.ToDictionary(rate => rate.Levels[0], LogOf);
        double[] logOfLevel = [.. field.Levels.Select(level => logOfName.GetValueOrDefault(level))];
        double LogAt(FieldValue value) =>
            reader.IsNumeric
                ? logOfName[""] * (reader.Transform(value.Number) - reader.Transform(field.Reference))
                : logOfLevel[value.Level];

        return Array.ConvertAll(ValuesOfRows(field), value => value.IsRefused ? double.NaN : LogAt(value));
    }

    private void AddMeans(Lanes[] table, ModelFactor factor, double[] logs)
    {
        // A running mean of equal numbers is that very number, so the tariff's bands stay whole.
        var means = new double[table.Length];
        var exposure = new double[table.Length];
        foreach (var row in Enumerable.Range(0, book.Count).Where(row => !double.IsNaN(logs[row])))
        {
            var level = factor.Book[row].Level;
            exposure[level] += book.Exposure[row];
            means[level] += (logs[row] - means[level]) * (book.Exposure[row] / exposure[level]);
        }

        // A level that the tariff lacks starts from the nearest band, or else from the mean.
        var overall =
            means.Zip(exposure, (mean, weight) => mean * weight).Sum() / Math.Max(exposure.Sum(), double.Epsilon);
        int[] knownBands = [.. Enumerable.Range(0, factor.Bands).Where(band => exposure[band] > 0)];
        for (var level = 0; level < table.Length; level++)
        {
            var hasNeighbour = level < factor.Bands && knownBands.Length > 0;
            var lacking = hasNeighbour ? means[knownBands.MinBy(band => Math.Abs(band - level))] : overall;
            table[level] += Vector512.Create(exposure[level] > 0 ? means[level] : lacking);
        }
    }

    /// <summary>By least squares, weighted by exposure.</summary>
    private double SlopeOf(ScaledNumber number, double[] logs)
    {
        var rows = Enumerable.Range(0, book.Count).Where(row => !double.IsNaN(logs[row])).ToList();
        var mean = rows.Sum(row => book.Exposure[row] * number.At(row)) / rows.Sum(row => book.Exposure[row]);
        var squares = rows.Sum(row => book.Exposure[row] * Math.Pow(number.At(row) - mean, 2));
        return squares > 0 ? rows.Sum(row => book.Exposure[row] * (number.At(row) - mean) * logs[row]) / squares : 0;
    }

    private bool TryAddPair(RateFactor factor, RatingField first, RatingField second)
    {
        var firstAxis = Find(model.Axes, first);
        var secondAxis = Find(model.Axes, second);
        if (
            firstAxis < 0
            || secondAxis < 0
            || firstAxis == secondAxis
            || first.Kind == FieldKind.Numeric
            || second.Kind == FieldKind.Numeric
        )
        {
            return false;
        }

        var logOfCell = factor.Rates.ToDictionary(rate => (rate.Levels[0], rate.Levels[1]), LogOf);
        var (rows, rowNames) = SideOf(firstAxis, first);
        var (columns, columnNames) = SideOf(secondAxis, second);
        Lanes Cell(string row, string column) => Vector512.Create(logOfCell.GetValueOrDefault((row, column)));
        pairs.Add(
            firstAxis < secondAxis
                ? new PairTable(
                    rows,
                    columns,
                    [.. rowNames.SelectMany(row => columnNames.Select(column => Cell(row, column)))]
                )
                : new PairTable(
                    columns,
                    rows,
                    [.. columnNames.SelectMany(column => rowNames.Select(row => Cell(row, column)))]
                )
        );
        return true;
    }

    /// <summary>Puts each level of an axis with the tariff's level that most of its exposure has.</summary>
    private (Side Side, string[] Names) SideOf(int axis, RatingField field)
    {
        var factor = model.Axes[axis];
        var values = ValuesOfRows(field);
        double[][] exposure = [.. factor.Field.Levels.Select(_ => new double[field.Levels.Count])];
        foreach (var row in Enumerable.Range(0, book.Count).Where(row => !values[row].IsRefused))
        {
            exposure[factor.Book[row].Level][values[row].Level] += book.Exposure[row];
        }

        var names = Array.ConvertAll(exposure, shares =>
            shares.Max() > 0 ? field.Levels[Array.IndexOf(shares, shares.Max())] : field.BaseLevel
        );
        var side = Side.Of(axis, names.Select((name, level) => (name, IsBand: level < factor.Bands)));
        return (side, Array.ConvertAll(side.FirstLevels(), level => names[level]));
    }
}
