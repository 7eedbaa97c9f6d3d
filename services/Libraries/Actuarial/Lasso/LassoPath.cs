using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Ratebook.Core;

namespace Ratebook.Actuarial.Lasso;

/// <summary>Fits a problem at falling penalties, cross-validating each, and then solves the chosen one exactly.</summary>
internal sealed class LassoPath
{
    private const double PenaltyRatio = 0.74;

    // The time of a step grows with the square of this.
    private const int MaxTerms = 3000;

    // Credibility and α each depend on the regression, and it on them, so they take turns.
    private const int OpeningTurns = 3;
    private const int MaxClosingTurns = 12;
    private const double SettledChange = 1e-4;
    private const int StepsBetweenTunings = 6;
    private const double RoughAlpha = 0.05;
    private const double ExactAlpha = 1e-8;

    private readonly LassoProblem problem;
    private readonly Layout layout;
    private readonly RowPass pass;
    private readonly LassoSolver solver;
    private readonly TableReader tables;
    private readonly LevelCredibility[] credibility;
    private readonly List<PathStep> path = [];
    private readonly Action<string>? report;
    private bool hasSelectedPairs;
    private bool isFull;

    private LassoPath(LassoProblem given, Action<string>? report, CancellationToken cancel)
    {
        this.report = report;
        problem = WithComplementInOffset(given);
        layout = new Layout(problem);
        pass = new RowPass(layout, cancel);
        solver = new LassoSolver(layout, pass, cancel);
        tables = new TableReader(layout);
        credibility =
        [
            .. problem.Credible.Zip(layout.Credible, (factor, block) =>
                new LevelCredibility(factor, block, problem.IsOfCounts)
            ),
        ];
    }

    private string PenaltyKey => problem.IsOfCounts ? "frequency.penalty" : "severity.penalty";

    /// <summary>
    /// No term's score is this large by chance, so a higher penalty only holds back what is surely there, and the path
    /// need not linger. The score of counts has a standard deviation of at most half the root of the claims.
    /// </summary>
    private double BeyondChance =>
        problem.IsOfCounts ? 2 * Math.Sqrt(TensorPrimitives.Sum<double>(problem.Response)) : double.PositiveInfinity;

    /// <summary>A null penalty is chosen by cross-validation.</summary>
    public static LassoFit Fit(
        LassoProblem problem,
        double? penalty,
        Action<string>? report = null,
        CancellationToken cancel = default
    )
    {
        var fitting = new LassoPath(problem, report, cancel);
        fitting.Descend(fitting.Open(), penalty);
        var path = fitting.path;
        var chosen = path.Find(step => step.Penalty == penalty) ?? PathChoice.Choose(path, problem.IsOfCounts);
        return fitting.Close(chosen);
    }

    private static LassoProblem WithComplementInOffset(LassoProblem problem)
    {
        if (problem.Complement is not { } complement)
        {
            return problem;
        }

        var rows = Enumerable.Range(0, problem.Rows);
        return problem with
        {
            Offset = [.. rows.Select(row => complement.Predict(problem, row) + (problem.Offset?[row] ?? 0))],
        };
    }

    // A penalty that is shown with three digits gives the same model when it is typed into a spec.
    private static double Rounded(double penalty) => Digits.Keep(penalty, 3);

    /// <summary>Fits the model without penalised terms, and returns the lowest penalty that leaves it so.</summary>
    private double Open()
    {
        const double Prohibitive = 1e100;
        var claims = TensorPrimitives.Sum<double>(problem.IsOfCounts ? problem.Response : problem.Volume);
        var total = problem.IsOfCounts ? claims : TensorPrimitives.Dot<double>(problem.Response, problem.Volume);
        var intercept = Math.Log(total / problem.Volume.Sum()) - (problem.Offset?.Average() ?? 0);
        solver.StartFrom(new LassoModel([layout.Intercept.Terms[0]], [Vector512.Create(intercept)]));
        solver.Solve(Prohibitive, exact: false);
        for (var turn = 0; turn < OpeningTurns; turn++)
        {
            TakeTurn(tune: turn == 0, RoughAlpha);
            solver.Solve(Prohibitive, exact: false);
        }

        return Screening.LargestPenalty(layout, solver.Sums);
    }

    private void Descend(double largest, double? given)
    {
        // The margin keeps the first model free of terms after rounding.
        var penalty = largest > 0 ? Rounded(largest * 1.05) : 1;
        var owed = given;
        var isComplete = false;
        while (!isComplete || owed is not null)
        {
            if (owed >= penalty || (owed is not null && largest == 0))
            {
                AddStep(owed.Value);
                owed = null;
            }

            if (penalty != given)
            {
                AddStep(penalty);
            }

            var isTooLarge = path[^1].Model.Terms.Length > MaxTerms;
            InputException.Unless(
                !isTooLarge || owed is null,
                $"'{PenaltyKey}' is so small that the model has more than {Wording.Number(MaxTerms)} terms. "
                    + $"Give at least {Wording.Number(penalty)}, or auto.",
                PenaltyKey
            );
            isComplete |= isTooLarge || isFull || largest == 0 || PathChoice.IsComplete(path);

            // Past the end of the path, longer steps reach a given penalty sooner.
            var hurries = isComplete || penalty > BeyondChance;
            penalty = Rounded(penalty * (hurries ? Math.Pow(PenaltyRatio, 2) : PenaltyRatio));
        }
    }

    private void AddStep(double penalty)
    {
        if (path.Count > 0)
        {
            TakeTurn(tune: path.Count % StepsBetweenTunings == 0, RoughAlpha);
            if (!hasSelectedPairs && PathChoice.IsCrowded(path))
            {
                SelectPairs();
            }
        }

        solver.Solve(penalty, exact: false);
        path.Add(StepAt(penalty));
        if (!PathChoice.IsReadable(path, path[^1]) && SelectPairs())
        {
            solver.Solve(penalty, exact: false);
            path[^1] = StepAt(penalty);
            isFull |= PathChoice.IsFull(path);
        }

        var size = Wording.Count(path[^1].Relativities, "relativity", "relativities");
        report?.Invoke($"penalty {Wording.Number(penalty)}, {size}");
    }

    private PathStep StepAt(double penalty)
    {
        var read = tables.Read(solver.Values).Plus(problem.Complement);
        var checks = solver.Sums.LeftOutChecks();
        return new PathStep(penalty, solver.Model, checks, read.Relativities(problem.Axes), read.Pairs.Length)
        {
            OpenBlocks = layout.OpenBlocks,
        };
    }

    private TableWorths Worths() =>
        TableWorths.Measure(layout, pass, solver.Values, tables.ReadUnmerged(solver.Values));

    /// <summary>Rules out the pairs that do too little for the rows left out, and tells whether there were any.</summary>
    private bool SelectPairs()
    {
        hasSelectedPairs = true;
        if (problem.Pairs.Count == problem.StatedPairs.Count)
        {
            return false;
        }

        var worths = Worths().Pairs;
        var worthwhile = tables.Read(solver.Values).Pairs.Where(pair => PathChoice.IsWorthIt(pair, worths[pair.Axes]));
        var kept = worthwhile.Select(pair => pair.Axes).Concat(problem.StatedPairs).ToHashSet();
        var ruledOut = layout.Pairs.Where((_, pair) => !kept.Contains(problem.Pairs[pair])).Select(grid => grid.Block);
        Block[] open = [.. layout.OpenBlocks.Except(ruledOut)];
        if (open.Length == layout.OpenBlocks.Length)
        {
            return false;
        }

        layout.OpenBlocks = open;
        solver.StartFrom(solver.Model.Within(open));
        return true;
    }

    /// <summary>Rules out each factor of many levels that does no more for the rows left out than chance might.</summary>
    private void SelectCredible(double penalty)
    {
        if (credibility.Length == 0)
        {
            return;
        }

        // Credibility was last set for the end of the path.
        TakeTurn(tune: false, RoughAlpha);
        solver.Solve(penalty, exact: false);
        var cost = PathChoice.CostOfManyLevels * (problem.IsOfCounts ? 1 : solver.Sums.Dispersion);
        foreach (var (factor, _) in credibility.Zip(Worths().Credible).Where(judged => judged.Second < cost))
        {
            factor.RuleOut(solver.Values);
        }

        solver.Reevaluate();
    }

    /// <summary>Updates credibility and α with the regression held, and returns the largest relative change.</summary>
    private double TakeTurn(bool tune, double alphaTolerance)
    {
        var change = 0.0;
        foreach (var factor in credibility.Where(factor => !factor.IsRuledOut))
        {
            change = Math.Max(change, factor.Update(solver.Values, solver.Sums, tune));
            solver.Reevaluate();
        }

        if (problem.Family == LassoFamily.Negbin)
        {
            var means = new double[problem.Rows];
            TensorPrimitives.Exp<double>(solver.Predictor, means);
            TensorPrimitives.Multiply<double>(means, problem.Volume, means);
            var alpha = new NegbinDispersion(problem.Response, means).Estimate(solver.Alpha, alphaTolerance);
            if (Math.Abs(alpha - solver.Alpha) > alphaTolerance * alpha)
            {
                change = Math.Max(change, Math.Abs(alpha - solver.Alpha) / Math.Max(alpha, solver.Alpha));
                solver.Alpha = alpha;
                solver.Reevaluate();
            }
        }

        return change;
    }

    private LassoFit Close(PathStep chosen)
    {
        report?.Invoke($"the chosen penalty, {Wording.Number(chosen.Penalty)}");
        layout.OpenBlocks = chosen.OpenBlocks;
        solver.StartFrom(chosen.Model);
        SelectPairs();
        SelectCredible(chosen.Penalty);
        var converged = solver.Solve(chosen.Penalty, exact: true);
        var change = credibility.Length > 0 || problem.Family == LassoFamily.Negbin ? double.PositiveInfinity : 0;
        for (var turn = 0; turn < MaxClosingTurns && change > SettledChange; turn++)
        {
            change = TakeTurn(tune: turn == OpeningTurns - 1, ExactAlpha);
            converged = solver.Solve(chosen.Penalty, exact: true);
        }

        // The rows left out chose the pairs, so they can no longer judge the last cut fairly.
        var exact = StepAt(chosen.Penalty);
        exact = chosen with { Model = exact.Model, Relativities = exact.Relativities, Pairs = exact.Pairs };
        path[path.IndexOf(chosen)] = exact;
        return new LassoFit
        {
            Problem = problem,
            Path = PathChoice.WithoutDetours(path, exact),
            Chosen = exact,
            Tables = tables.Read(solver.Values).Plus(problem.Complement),
            Predictor = [.. solver.Predictor],
            Worths = Worths(),
            Credibility = Array.ConvertAll(credibility, factor => new CredibilityFound(
                factor.HalfCredibility,
                factor.Width,
                factor.Fallbacks()
            )),
            Terms = exact.Model.Coefficients.Skip(1).Count(coefficient => coefficient[Folds.AllRows] != 0) + 1,
            Alpha = solver.Alpha,
            Converged = converged,
        };
    }
}
