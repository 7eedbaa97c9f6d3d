using Ratebook.Actuarial.Lasso;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Penalised;

/// <summary>A factor of a penalised model: its rule, and the book as finely as the penalty may cut it.</summary>
internal sealed record ModelFactor(FactorRule Rule, BookField Book)
{
    public string Name => Rule.Name;

    public RatingField Field => Book.Field;

    /// <summary>The number of its first levels that are bands.</summary>
    public int Bands => Field.Kind == FieldKind.Banded ? Field.Levels.Count(level => level != Cells.MissingLevel) : 0;

    public LevelLinks? Links { get; init; }
}

/// <summary>A number with a slope. The penalty sees it centred, and scaled to vary as a step at its median does.</summary>
internal sealed record ScaledNumber(ModelFactor Factor, double Mean, double Scale)
{
    public double At(int row) => (Factor.Book.Factor.Values![row] - Mean) / Scale;
}

/// <summary>Sorts a penalised model's factors by how they are estimated, and poses its problem.</summary>
internal sealed class ModelFactors
{
    // With more levels than this, most have too few claims for a lasso to do anything but ignore them.
    private const int MaxLevelsOfAnAxis = 500;

    private readonly List<(int First, int Second)> pairs = [];
    private readonly List<(int First, int Second)> statedPairs;

    /// <param name="data">The portfolio.</param>
    /// <param name="part">"frequency" or "severity".</param>
    /// <param name="effects">The model's factors and interactions.</param>
    /// <param name="autoPairs">Any two axes may get a table.</param>
    public ModelFactors(Dataset data, string part, IEnumerable<string> effects, bool autoPairs)
    {
        Data = data;
        Part = part;
        Complement = data.Spec.Complement is null ? null : ComplementTables.Read(data.Spec);
        var listed = effects.Select(effect => SpecRules.Parts(data.Spec, effect)).ToList();
        foreach (var parts in listed.Where(parts => parts.Length == 1))
        {
            Add(Read(data.RuleOf(parts[0])));
        }

        statedPairs = listed.Where(parts => parts.Length > 1).Select(parts => PairOf(parts[0], parts[1])).ToList();
        var all = Enumerable
            .Range(0, Axes.Count)
            .SelectMany(second => Enumerable.Range(0, second).Select(first => (first, second)));
        var rated = all.Where(pair => !Axes[pair.first].Rule.IsControl() && !Axes[pair.second].Rule.IsControl());
        pairs.AddRange(autoPairs ? rated : statedPairs);
    }

    public Dataset Data { get; }

    public string Part { get; }

    public Tariff? Complement { get; }

    public List<ModelFactor> Axes { get; } = [];

    public List<ScaledNumber> Slopes { get; } = [];

    public List<ModelFactor> Credible { get; } = [];

    public List<Notice> Warnings { get; } = [];

    /// <param name="family">The family.</param>
    /// <param name="response">By row of the model.</param>
    /// <param name="volume">By row of the model.</param>
    /// <param name="bookRows">The book's row for each of the model's; null if they are the same.</param>
    /// <param name="seed">Deals the policies into folds.</param>
    public LassoProblem Problem(LassoFamily family, double[] response, double[] volume, int[]? bookRows, int seed)
    {
        var book = Data.Book;
        var rows = bookRows ?? [.. Enumerable.Range(0, book.Count)];
        T[] OfModel<T>(T[] ofBook) => bookRows is null ? ofBook : Array.ConvertAll(rows, row => ofBook[row]);

        double[] VolumeByLevel(ModelFactor factor)
        {
            if (bookRows is null)
            {
                return factor.Book.Exposure;
            }

            var sums = new double[factor.Book.Exposure.Length];
            foreach (var (row, weight) in rows.Zip(volume))
            {
                sums[factor.Book[row].Level] += weight;
            }

            return sums;
        }

        Axis AxisOf(ModelFactor factor) =>
            new(OfModel(factor.Book.Factor.Codes!), VolumeByLevel(factor), factor.Bands, factor.Rule.Direction());

        CredibleFactor CredibleOf(ModelFactor factor) =>
            new(OfModel(factor.Book.Levels()), VolumeByLevel(factor)) { Neighbourhood = factor.Links?.Neighbourhood };

        var policies = new PolicyKeys(book);
        return new LassoProblem
        {
            Family = family,
            Response = response,
            Volume = volume,
            Batches = Array.ConvertAll(rows, row =>
                (byte)(policies.Draw(book.TableRow(row), Salted(seed)) % Folds.Batches)
            ),
            Axes = Axes.ConvertAll(AxisOf),
            Pairs = pairs,
            StatedPairs = statedPairs,
            Slopes = Slopes.ConvertAll(number => new Slope(
                Array.ConvertAll(rows, number.At),
                number.Factor.Rule.Direction()
            )),
            Credible = Credible.ConvertAll(CredibleOf),
            Complement = Complement is null ? null : ComplementTables.For(this),
        };
    }

    // A holdout with the same seed must not deal the same numbers.
    private static int Salted(int seed) => ~seed;

    private ModelFactor Read(FactorRule rule)
    {
        // The penalty can only keep a complement's bands if their cuts are among its own.
        var onTheColumn = Complement?.Fields.Where(field =>
            Cells.NameKey(field.ColumnName()) == Cells.NameKey(rule.ColumnName())
        );
        var cuts = onTheColumn?.SelectMany(field => field.Bands).ToList() ?? [];
        if (rule.AutoBands && cuts.Count > 0)
        {
            return new ModelFactor(rule, new BookField(Data.Book, new FactorRule(rule) { Bands = { cuts } }, []));
        }

        return new ModelFactor(rule, Data.Field(rule.Name));
    }

    private void Add(ModelFactor factor)
    {
        var levels = factor.Field.Levels.Count;
        var hasManyLevels = factor.Field.Kind == FieldKind.Categorical && levels > MaxLevelsOfAnAxis;
        if (factor.Rule.IsNumeric())
        {
            Slopes.Add(Scaled(factor));
        }
        else if (hasManyLevels || factor.Rule.LinkColumns().Length > 0)
        {
            InputException.Unless(
                levels <= PenaltyRules.MaxLevels,
                $"{Wording.Quoted(factor.Name)} has {Wording.Number(levels)} levels, "
                    + $"past the limit of {Wording.Number(PenaltyRules.MaxLevels)}.",
                $"factors.{factor.Name}"
            );
            var links = LevelLinks.Of(Data.Book, factor.Rule, factor.Book);
            Warnings.AddRange(links?.Warnings ?? []);
            Credible.Add(factor with { Links = links });
        }
        else
        {
            Axes.Add(factor);
        }
    }

    private ScaledNumber Scaled(ModelFactor factor)
    {
        var weighted = factor.Book.Factor.Values!.Zip(Data.Book.Exposure, (value, exposure) => (value, exposure));
        var total = Data.Book.Exposure.Sum();
        var mean = weighted.Sum(row => row.value * row.exposure) / total;
        var deviation = Math.Sqrt(weighted.Sum(row => Math.Pow(row.value - mean, 2) * row.exposure) / total);
        InputException.Unless(
            double.IsFinite(deviation),
            $"{Wording.Quoted(factor.Name)} has values too large to fit. Look for errors in its column.",
            $"factors.{factor.Name}"
        );
        return new ScaledNumber(
            factor,
            mean,
            deviation > Math.Abs(mean) * 1e-12 ? 2 * deviation : double.PositiveInfinity
        );
    }

    private (int, int) PairOf(string first, string second)
    {
        int[] axes = [.. new[] { first, second }.Select(name => Axes.FindIndex(axis => axis.Name == name)).Order()];
        InputException.Unless(
            axes[0] >= 0,
            $"{Wording.Quoted($"{first}:{second}")} joins a factor whose levels are set by credibility: one with 'near', "
                + $"'parent' or more than {MaxLevelsOfAnAxis} levels. Use a coarser column in the interaction.",
            $"{Part}.factors"
        );
        return (axes[0], axes[1]);
    }
}
