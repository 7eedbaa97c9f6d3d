using Ratebook.Actuarial.Regression;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Regression.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Fitting;

/// <summary>Finds a simpler coding of one factor of a model, by merging the levels that do not differ.</summary>
/// <param name="data">The portfolio, under a spec whose family and factors are settled.</param>
/// <param name="part">"frequency" or "severity".</param>
/// <param name="fit">Fits that part.</param>
internal sealed class Recoding(Dataset data, string part, Func<Dataset, RegressionFit> fit)
{
    private const int StartingBands = 20;
    private const int MaxLevelsInAName = 4;

    private readonly RegressionFit currentFit = fit(data);

    /// <summary>Null if the factor is best left as it is.</summary>
    public Proposal? Propose(string name)
    {
        var field = data.Field(name);
        return field.Reader.IsNumeric ? ProposeBands(name, field) : ProposeMerging(name, field);
    }

    private static bool IsBanded(BookField field) => field.Field.Kind == FieldKind.Banded;

    // A band merges only with its neighbours, and the level of empty cells has none.
    private static List<List<int>> MergedLevels(RegressionFit model, BookField field)
    {
        int? orderedLevels = IsBanded(field) ? field.Field.Levels.Count(level => level != Cells.MissingLevel) : null;
        return LevelMerging.Groups(model, field.Factor, orderedLevels);
    }

    private static bool AnyDiffer(BookField field, List<List<int>> groups)
    {
        bool IsEmptyCells(List<int> group) => IsBanded(field) && field.Field.Levels[group[0]] == Cells.MissingLevel;
        return groups.Count(group => !IsEmptyCells(group)) > 1;
    }

    private FactorRule BandRule(RatingField field, List<List<int>> groups)
    {
        var names = FieldReader.BandNames(field.Bands);
        var firstBands = groups
            .Skip(1)
            .Select(group => Array.IndexOf(names, field.Levels[group[0]]))
            .Where(band => band > 0);
        var rule = UncodedRule(field);
        rule.Bands.Add(firstBands.Select(band => field.Bands[band - 1]));
        return rule;
    }

    private FactorRule UncodedRule(RatingField field)
    {
        var declared = data.RuleOf(field.Name);
        return new()
        {
            Name = field.Name,
            From = declared.From,
            Lookup = declared.Lookup,
            YearsBetween = { declared.YearsBetween },
            Advances = field.Advances,
            Label = field.Label,
            Labels = { field.Labels },
            Range = { declared.Range },
        };
    }

    /// <summary>The file's levels that make up a level of the factor, which may be a group already.</summary>
    private static IEnumerable<string> Members(RatingField field, IReadOnlyList<string> inFile, string level)
    {
        var members = field.Groups.Where(group => group.Name == level).SelectMany(group => group.Levels);

        // A group's name can also be a level of the file, which then belongs to it.
        var isOwnMember = inFile.Contains(level) && !field.Groups.Any(group => group.Levels.Contains(level));
        return members.Union(isOwnMember ? [level] : []);
    }

    // A numeric factor is first cut into many narrow bands, which are then merged.
    private Proposal? ProposeBands(string name, BookField numeric)
    {
        var exposureByValue = Enumerable
            .Range(0, data.Book.Count)
            .AggregateBy(row => numeric[row].Number, 0.0, (sum, row) => sum + data.Book.Exposure[row]);
        var cuts = EqualExposureBands.Cuts(exposureByValue.Select(pair => (pair.Key, pair.Value)), StartingBands);
        if (cuts.Length == 0)
        {
            return null;
        }

        var finelyBanded = With(new FactorRule(UncodedRule(numeric.Field)) { Bands = { cuts } });
        var field = finelyBanded.Field(name);
        var groups = MergedLevels(fit(finelyBanded), field);
        if (!AnyDiffer(field, groups))
        {
            return new Proposal { Factor = name, Summary = $"No bands of {name} differ in {part} at 5 %." };
        }

        var summary = $"{groups.Count} bands that differ in {part} at 5 %, in place of the linear term.";
        return ProposalOf(BandRule(field.Field, groups), summary);
    }

    private Proposal? ProposeMerging(string name, BookField field)
    {
        var levelCount = field.Field.Levels.Count;
        var groups = MergedLevels(currentFit, field);
        if (groups.Count == levelCount)
        {
            return null;
        }

        if (!AnyDiffer(field, groups))
        {
            var advice = $"No levels of {name} differ in {part} at 5 %. Consider dropping it from this model.";
            return new Proposal { Factor = name, Summary = advice };
        }

        var rule = IsBanded(field) ? BandRule(field.Field, groups) : GroupRule(field.Field, groups);
        var summary =
            $"{groups.Count} {(IsBanded(field) ? "bands" : "levels")} in place of {levelCount}: "
            + $"the merged ones do not differ in {part} at 5 %.";
        return ProposalOf(rule, summary);
    }

    private FactorRule GroupRule(RatingField field, List<List<int>> groups)
    {
        var inFile = data.Book.Table.Column(field.ColumnName()).Levels().Names;
        var rule = UncodedRule(field);
        foreach (var group in groups)
        {
            var levels = group.ConvertAll(level => field.Levels[level]);
            var name =
                levels.Count <= MaxLevelsInAName ? string.Join('+', levels) : $"{levels[0]}+{levels.Count - 1} more";
            if (levels.Count > 1 || field.Groups.Any(existing => existing.Name == name))
            {
                var members = levels.SelectMany(level => Members(field, inFile, level));
                rule.Groups.Add(new LevelGroup { Name = name, Levels = { members } });
            }
        }

        return rule;
    }

    private Proposal ProposalOf(FactorRule rule, string summary)
    {
        var proposal = new Proposal
        {
            Factor = rule.Name,
            Rule = rule,
            SpecText = SpecWriter.Line(rule),
            Summary = summary,
        };
        if (RegressionMessages.HasLikelihood(currentFit))
        {
            proposal.AicBefore = currentFit.Aic;
            proposal.AicAfter = fit(With(rule)).Aic;
        }

        return proposal;
    }

    private Dataset With(FactorRule rule)
    {
        var index = data.Spec.Factors.ToList().FindIndex(declared => declared.Name == rule.Name);
        return data.With(spec => spec.Factors[index] = rule);
    }
}
