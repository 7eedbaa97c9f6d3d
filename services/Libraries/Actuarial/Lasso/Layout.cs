namespace Ratebook.Actuarial.Lasso;

/// <summary>A problem's tables, laid out one after another in a single array of cells.</summary>
internal sealed class Layout
{
    private readonly List<Block> blocks = [];

    public Layout(LassoProblem problem)
    {
        Problem = problem;
        Intercept = new TermGrid(Add(new InterceptBlock { Start = Cells }));
        Mains = [.. problem.Axes.Select(MainGrid)];
        Slopes = [.. problem.Slopes.Select(slope => new TermGrid(Add(new SlopeBlock(slope) { Start = Cells })))];

        var paired = problem.Pairs.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct();
        var coarse = paired.ToDictionary(axis => axis, axis => problem.Axes[axis].Coarsened());
        CoarseLevelOf = coarse.ToDictionary(axis => axis.Key, axis => axis.Value.LevelOf);
        Pairs = [.. problem.Pairs.Select(pair => PairGrid(coarse[pair.First].Axis, coarse[pair.Second].Axis))];
        Grids = [Intercept, .. Mains, .. Slopes, .. Pairs];

        PenalisedCells = Cells;
        Credible = [.. problem.Credible.Select(factor => Add(new CredibleBlock(factor) { Start = Cells }))];
        OpenBlocks = [.. blocks];
    }

    public LassoProblem Problem { get; }

    public TermGrid Intercept { get; }

    public TermGrid[] Mains { get; }

    public TermGrid[] Slopes { get; }

    public TermGrid[] Pairs { get; }

    public TermGrid[] Grids { get; }

    /// <summary>The blocks of factors that credibility sets. They come last.</summary>
    public Block[] Credible { get; }

    /// <summary>All blocks but those of the pairs that have been ruled out. Those have no scores, and so get no terms.</summary>
    public Block[] OpenBlocks { get; set; }

    /// <summary>For each axis in a pair, the level in two-way tables of each of its own.</summary>
    public Dictionary<int, int[]> CoarseLevelOf { get; }

    public int Cells { get; private set; }

    /// <summary>The cells before those of <see cref="Credible"/>.</summary>
    public int PenalisedCells { get; }

    private TermGrid MainGrid(Axis axis) => new(Add(new LevelBlock(axis) { Start = Cells }), axis);

    private TermGrid PairGrid(Axis first, Axis second) =>
        new(Add(new PairBlock(first, second) { Start = Cells }), first, second);

    private Block Add(Block block)
    {
        blocks.Add(block);
        Cells += block.Cells;
        return block;
    }
}
