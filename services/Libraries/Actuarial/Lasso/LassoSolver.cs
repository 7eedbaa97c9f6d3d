using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Ratebook.Core;

namespace Ratebook.Actuarial.Lasso;

/// <summary>The terms that are not 0 in some lane, with their coefficients.</summary>
internal sealed record LassoModel(LassoTerm[] Terms, Lanes[] Coefficients)
{
    public LassoModel Within(Block[] blocks)
    {
        int[] kept = [.. Enumerable.Range(0, Terms.Length).Where(term => blocks.Contains(Terms[term].Grid.Block))];
        return new LassoModel(
            Array.ConvertAll(kept, term => Terms[term]),
            Array.ConvertAll(kept, term => Coefficients[term])
        );
    }
}

/// <summary>
/// Minimises the loss plus the penalty times the coefficients' absolute values, in all lanes at once, by proximal Newton
/// steps on a working set of terms. Each solve starts where the last one ended.
/// </summary>
internal sealed class LassoSolver
{
    // In units of log-likelihood. The first is far below what cross-validation can tell apart.
    private const double RoughGain = 0.1;
    private const double ExactGain = 1e-10;

    // A rough solve also leaves this share of its first step's gain to the next penalty, which starts from there.
    private const double ShareLeftToTheNext = 0.06;
    private const double MaxGainLeft = 2;

    // With a sample of a large book for a Hessian, the last digits come slowly. So each step asks for a little less.
    // A small book's steps are cheap, so there it eases more slowly.
    private const double EasingOfAStep = 2;
    private const double EasingOfACheapStep = 1.15;
    private const int MaxRowsOfACheapStep = 50_000;
    private const double EasiestExactGain = 1e-3;

    // A rough solve lets a term stay out until its score is past the bound by this share.
    private const double RoughSlack = 0.02;
    private const double ExactSlack = 1e-7;
    private const double RoundingOfLoss = 1e-12;
    private const int MaxSteps = 200;

    // The Hessian is sampled anew when the rows' curvatures have moved by this share, or when steps make slow progress.
    private const double MaxDrift = 0.15;
    private const int StepsOnOneSample = 30;
    private const int StepsOnACheapSample = 3;
    private const int MaxTermsOfACheapSample = 300;
    private const double GoldenRatio = 0.6180339887498949;

    private readonly Layout layout;
    private readonly Evaluation evaluation;
    private readonly CancellationToken cancel;
    private readonly Lane[] lanes = [.. Enumerable.Range(0, Folds.LaneCount).Select(index => new Lane(index))];
    private List<LassoTerm> terms = [];
    private SampledHessian? hessian;
    private double[] sampledCurvature = [];
    private int samples;

    public LassoSolver(Layout layout, RowPass pass, CancellationToken cancel)
    {
        this.layout = layout;
        this.cancel = cancel;
        Values = new LaneArray(layout.Cells);
        Sums = new RowSums(layout);
        evaluation = new Evaluation(layout, pass, Values);
    }

    /// <summary>The cells of all tables. The solver writes the penalised ones, and leaves the others to its caller.</summary>
    public LaneArray Values { get; }

    /// <summary>At the present coefficients.</summary>
    public RowSums Sums { get; }

    /// <summary>η by row, in the model of all rows.</summary>
    public double[] Predictor => evaluation.Predictor;

    /// <summary>The negative binomial's α. After a change, call <see cref="Reevaluate"/>.</summary>
    public double Alpha { get; set; }

    public LassoModel Model
    {
        get
        {
            int[] inUse = [.. Enumerable.Range(0, terms.Count).Where(IsInUse)];
            return new LassoModel(
                Array.ConvertAll(inUse, term => terms[term]),
                Array.ConvertAll(inUse, term => Folds.Of(lane => lanes[lane].Coefficients[term]))
            );
        }
    }

    /// <summary>Goes to a model, whose first term is the intercept.</summary>
    public void StartFrom(LassoModel model)
    {
        // The models of one path share most of their terms, so most of the Hessian is kept.
        var coefficientOf = model.Terms.Zip(model.Coefficients).ToDictionary();
        int[] kept = [.. Enumerable.Range(0, terms.Count).Where(term => coefficientOf.ContainsKey(terms[term]))];
        LassoTerm[] ordered = [.. kept.Select(term => terms[term]).Union(model.Terms)];
        hessian?.Keep(kept);
        hessian?.Add(ordered[kept.Length..], cancel);
        SetTerms(new LassoModel(ordered, Array.ConvertAll(ordered, term => coefficientOf[term])));
        Reevaluate();
    }

    /// <summary>Takes account of changes to α or to the cells that credibility sets.</summary>
    public void Reevaluate() => Sums.Take(Evaluate(lane => lane.Coefficients), Lanes.AllBitsSet);

    /// <summary>Tells whether it converged. An exact solve is exact in the model of all rows alone.</summary>
    public bool Solve(double penalty, bool exact)
    {
        Array.ForEach(lanes, lane => lane.Start(exact && lane.Index == Folds.AllRows));
        for (var step = 1; step <= MaxSteps; step++)
        {
            if (hessian is null || IsHessianStale(step))
            {
                SampleHessian();
            }

            var bound = Folds.Of(lane =>
                lanes[lane].IsDone ? double.PositiveInfinity : penalty * (1 + lanes[lane].Slack)
            );
            Admit(bound);
            Cores.For(lanes.Length, index => Propose(lanes[index], penalty, Tolerance(lanes[index], step)), cancel);
            if (lanes.All(lane => lane.IsDone))
            {
                return true;
            }

            TryProposals(penalty);
        }

        Array.ForEach(lanes, lane => lane.Proposal = null);
        Reevaluate();
        return false;
    }

    // Amounts that hardly vary have a tiny loss, so a gain is measured against their dispersion.
    private double Tolerance(Lane lane, int step)
    {
        var unit = layout.Problem.IsOfCounts ? 1 : Math.Min(Sums.Dispersion, 1);
        var easing = layout.Problem.Rows <= MaxRowsOfACheapStep ? EasingOfACheapStep : EasingOfAStep;
        var exactGain = Math.Min(ExactGain * Math.Pow(easing, step), EasiestExactGain);
        var roughGain = Math.Clamp(ShareLeftToTheNext * lane.FirstGain, unit * RoughGain, unit * MaxGainLeft);
        return lane.IsExact ? unit * exactGain : roughGain;
    }

    private bool IsInUse(int term) => term == 0 || lanes.Any(lane => lane.Coefficients[term] != 0);

    private void SetTerms(LassoModel model)
    {
        terms = [.. model.Terms];
        foreach (var lane in lanes)
        {
            lane.Coefficients = Array.ConvertAll(model.Coefficients, coefficient => coefficient[lane.Index]);
            lane.Proposal = null;
            lane.Quadratic = null;
        }
    }

    private bool IsHessianStale(int step)
    {
        // An exact solve converges best on one sample.
        var isCheap = terms.Count <= MaxTermsOfACheapSample && !lanes[Folds.AllRows].IsExact;
        var steps = isCheap ? StepsOnACheapSample : StepsOnOneSample;
        return step % steps == 0 || (step == 1 && Drift() > MaxDrift);
    }

    private double Drift()
    {
        var moved = TensorPrimitives.Distance<double>(evaluation.Curvature, sampledCurvature);
        return moved / TensorPrimitives.Norm<double>(sampledCurvature);
    }

    private void SampleHessian()
    {
        // The last pass may have been at a step that was then refused.
        if (lanes[Folds.AllRows].Proposal is not null)
        {
            Reevaluate();
        }

        SetTerms(Model);
        sampledCurvature = [.. evaluation.Curvature];
        hessian = new SampledHessian(sampledCurvature, phase: ++samples * GoldenRatio % 1);
        hessian.Add(terms, cancel);
    }

    private void Admit(Lanes bound)
    {
        var known = terms.ToHashSet();
        var added = layout.Grids.SelectMany(grid => Screening.Violators(grid, Sums, bound, known)).ToList();
        terms.AddRange(added);
        hessian!.Add(added, cancel);
        foreach (var lane in lanes)
        {
            lane.Grow(terms.Count);
        }
    }

    private void Propose(Lane lane, double penalty, double tolerance)
    {
        if (lane.IsDone || lane.Proposal is not null)
        {
            return;
        }

        var scores = terms.ConvertAll(term => term.Grid.Score(Sums.Scores(term.Grid.Block), term)[lane.Index]);
        lane.Quadratic ??= new QuadraticLasso(hessian!, terms, lane.Coefficients);
        var (best, gain) = lane.Quadratic.Solve(lane.Coefficients, [.. scores], penalty, lane.Slack / 2);
        lane.Proposal = gain > tolerance ? best : null;
        lane.IsDone = lane.Proposal is null;
        lane.FirstGain = lane.FirstGain > 0 ? lane.FirstGain : gain;
    }

    /// <summary>A lane takes its step if that lowers its objective, and otherwise will try half of it.</summary>
    private void TryProposals(double penalty)
    {
        var tried = Evaluate(lane => lane.Proposal ?? lane.Coefficients);
        foreach (var lane in lanes)
        {
            if (lane.Proposal is not { } proposal)
            {
                continue;
            }

            var before = Sums.Loss[lane.Index] + (penalty * Norm(lane.Coefficients));
            var after = tried.Loss[lane.Index] + (penalty * Norm(proposal));
            if (after <= before + (RoundingOfLoss * Math.Abs(before)))
            {
                lane.Coefficients = proposal;
                lane.Proposal = null;
            }
            else
            {
                lane.Proposal = [.. proposal.Zip(lane.Coefficients, (far, near) => (far + near) / 2)];
            }
        }

        var isTaken = Folds.Of(lane => lanes[lane].Proposal is null ? 1 : 0);
        Sums.Take(tried, Vector512.Equals(isTaken, Lanes.One));
    }

    private double Norm(double[] coefficients) =>
        coefficients.Select((value, term) => Math.Abs(value) * terms[term].Grid.PenaltyFactor).Sum();

    private RowSums Evaluate(Func<Lane, double[]> coefficientsOf)
    {
        var coefficients = Array.ConvertAll(lanes, lane => coefficientsOf(lane));
        Values.Span[..layout.PenalisedCells].Clear();
        foreach (var (index, term) in terms.Index())
        {
            term.Grid.Add(term.Grid.Block.In(Values), term, Folds.Of(lane => coefficients[lane][index]));
        }

        return evaluation.Run(Alpha);
    }

    private sealed class Lane(int index)
    {
        public int Index => index;

        public double[] Coefficients { get; set; } = [];

        /// <summary>The coefficients to try next; null if the lane has none.</summary>
        public double[]? Proposal { get; set; }

        public QuadraticLasso? Quadratic { get; set; }

        public bool IsExact { get; private set; }

        public bool IsDone { get; set; }

        /// <summary>What the first step of this solve promised; 0 before it.</summary>
        public double FirstGain { get; set; }

        public double Slack => IsExact ? ExactSlack : RoughSlack;

        public void Start(bool exact)
        {
            IsExact = exact;
            IsDone = false;
            FirstGain = 0;
        }

        public void Grow(int terms)
        {
            var zeros = new double[terms - Coefficients.Length];
            Coefficients = [.. Coefficients, .. zeros];
            Proposal = Proposal is null ? null : [.. Proposal, .. zeros];
        }
    }
}
