using System.Collections.Concurrent;
using Ratebook.Actuarial.Regression;
using Ratebook.Core;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Data;

/// <summary>A portfolio as a spec sees it: the rows to fit, any held out, and the factors.</summary>
public sealed class Dataset
{
    private readonly ConcurrentDictionary<string, BookField> fields = new();

    private Dataset(PortfolioFiles files, Spec spec, Book book, Book? heldOut)
    {
        Files = files;
        Spec = spec;
        Book = book;
        HeldOut = heldOut;
    }

    public PortfolioFiles Files { get; }

    /// <summary>Checked, with its defaults.</summary>
    public Spec Spec { get; }

    /// <summary>The rows to fit, with the totals and the warnings of reading.</summary>
    public Book Book { get; }

    public Book? HeldOut { get; }

    /// <summary>Those of reading the files and of the factors used so far.</summary>
    public IEnumerable<Notice> Warnings => WarningsBesides([]);

    /// <summary>Claims above it are extreme; infinite without a tail.</summary>
    public double Threshold
    {
        get
        {
            if (Spec.Tail is null)
            {
                return double.PositiveInfinity;
            }

            InputException.Unless(
                Spec.Tail.HasThreshold,
                "'tail.threshold' must be a number here. The Tail service finds an automatic one.",
                "tail.threshold"
            );
            return Spec.Tail.Threshold;
        }
    }

    public ClaimAmounts Amounts =>
        Book.Claims ?? throw new InputException("The spec names no column of claim amounts.", Spec.AmountKey());

    public ClaimAmounts ModerateAmounts => Amounts.Where(claim => Amounts.Amounts[claim] <= Threshold);

    /// <summary>Each row's number of moderate claims. Other datasets share the array, so do not write to it.</summary>
    internal double[] SharedModerateCounts => Spec.Tail is null ? Book.Counts : Book.CountsUpTo(Threshold);

    /// <summary>Checks a spec and applies it. Only its `policies` and `claims` are required.</summary>
    public static Dataset Of(PortfolioFiles files, Spec? spec)
    {
        spec = SpecRules.Checked(spec);
        if (!spec.IsProduct() && spec.Restatement is null && (spec.EstimatesTrend() || spec.Development is not null))
        {
            spec.Restatement = TrendEstimation.Of(Of(files, new Spec(spec) { Restatement = new Restatement() }));
        }

        var all = files.BookFor(spec);
        all.RequireClaimsSettled(spec.RatingColumns());
        var (book, heldOut) = spec.Holdout is null ? (all, null) : Holdouts.Split(all, spec.Holdout);
        return new Dataset(files, spec, book, heldOut);
    }

    /// <summary>The same rows under a spec that differs only in its factors and models.</summary>
    public Dataset With(Action<Spec> change)
    {
        var spec = Spec.Clone();
        change(spec);
        return new Dataset(Files, SpecRules.Checked(spec), Book, HeldOut);
    }

    /// <summary>Each row's number of moderate claims, in a new array that the caller may change.</summary>
    public double[] ModerateCounts() => [.. SharedModerateCounts];

    /// <summary>A declared factor, or any other column as a categorical one.</summary>
    public BookField Field(string name) => fields.GetOrAdd(name, ReadField);

    /// <summary>The effects of a factor list, on the book's rows or on some of them.</summary>
    public List<Effect> Effects(IEnumerable<string> names, int[]? rows = null)
    {
        var effects = names.Select(name => SpecRules.Parts(Spec, name)).ToList();
        string[] used = [.. effects.SelectMany(parts => parts).Distinct()];

        // A missing column is refused here, so that the first one is named whichever thread would come to it first.
        foreach (var name in used)
        {
            _ = Book.Table.Column(RuleOf(name).ColumnName());
        }

        var factors = new Factor[used.Length];
        Cores.For(used.Length, index =>
        {
            var factor = Field(used[index]).Factor;
            factors[index] = rows is null ? factor : factor.At(rows);
        });
        var byName = factors.ToDictionary(factor => factor.Name);
        return [.. effects.Select(parts => new Effect(byName[parts[0]], parts.Length > 1 ? byName[parts[1]] : null))];
    }

    /// <summary>The log of each level's fixed relativity, for each factor that has them.</summary>
    public Dictionary<string, double[]> FixedLogRelativities() =>
        FixedRelativities()
            .GroupBy(given => given.Factor)
            .ToDictionary(factor => factor.Key, factor => LogsByLevel(Field(factor.Key), factor));

    /// <summary>The same as <see cref="Warnings"/>, without those of some factors.</summary>
    internal IEnumerable<Notice> WarningsBesides(IEnumerable<string> factors)
    {
        var usedFields = FieldNames(Spec).Except(factors).Where(fields.ContainsKey).Select(name => fields[name]);
        return Book.Warnings.Concat(usedFields.SelectMany(used => used.Warnings));
    }

    /// <summary>A declared factor's rule, or that of any other column as a categorical factor.</summary>
    internal FactorRule RuleOf(string name) =>
        Spec.Factors.FirstOrDefault(rule => Cells.NameKey(rule.Name) == Cells.NameKey(name))
        ?? new FactorRule { Name = name };

    private static IEnumerable<string> FieldNames(Spec spec) =>
        spec.Factors.Select(rule => rule.Name).Union(spec.Credibility?.Classes ?? []);

    private static double[] LogsByLevel(BookField field, IEnumerable<FixedRelativity> relativities)
    {
        var levels = field.Field.Levels;
        var logs = new double[levels.Count];
        foreach (var given in relativities)
        {
            var level = field.Reader.LevelNamed(given.Level);
            InputException.Unless(
                level >= 0,
                $"'frequency.fixed' names {Wording.Quoted(given.Level)}, which is not a level of {field.Field.Name}. "
                    + $"Known levels: {Wording.List(levels, 30)}.",
                "frequency.fixed"
            );
            logs[level] = Math.Log(given.Relativity);
        }

        return logs;
    }

    private IEnumerable<FixedRelativity> FixedRelativities() =>
        Spec.Frequency?.Fixed ?? Enumerable.Empty<FixedRelativity>();

    private BookField ReadField(string name)
    {
        var rule = RuleOf(name);
        var notBase = FixedRelativities()
            .Where(given => given.Factor == rule.Name && given.Relativity != 1)
            .Select(given => given.Level);
        return Book.Factors.Get(Book, rule, [.. notBase]);
    }
}
