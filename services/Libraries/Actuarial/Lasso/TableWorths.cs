using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratebook.Actuarial.Lasso;

/// <summary>For each table, by how much the deviance of the rows left out rises if that table alone is flattened.</summary>
internal sealed record TableWorths(
    double[] Mains,
    double[] Slopes,
    double[] Credible,
    Dictionary<(int, int), double> Pairs
)
{
    /// <param name="layout">The tables.</param>
    /// <param name="pass">Goes over the rows.</param>
    /// <param name="values">The solver's cells.</param>
    /// <param name="tables">The same as tables, with those of pairs on the solver's cells.</param>
    public static TableWorths Measure(Layout layout, RowPass pass, LaneArray values, LassoTables tables)
    {
        var problem = layout.Problem;
        var leftOut = new LeftOutSums(layout, pass, values);
        double OfLevels(Block block, Lanes[] table, double[] exposure)
        {
            var level = problem.IsOfCounts ? LogOfMean(table, exposure) : Mean(table, exposure);
            return leftOut.RiseWithout(block, Array.ConvertAll(table, value => value - level));
        }

        var gridOfPair = problem.Pairs.Zip(layout.Pairs).ToDictionary();
        return new TableWorths(
            [.. layout.Mains.Zip(tables.Mains, (grid, table) => OfLevels(grid.Block, table, grid.First!.Exposure))],
            [.. layout.Slopes.Zip(tables.Slopes, (grid, slope) => leftOut.RiseWithout(grid.Block, [slope]))],
            [
                .. layout.Credible.Select(
                    (block, i) => OfLevels(block, tables.Credible[i], problem.Credible[i].Exposure)
                ),
            ],
            tables.Pairs.ToDictionary(
                pair => pair.Axes,
                pair => leftOut.RiseWithout(gridOfPair[pair.Axes].Block, pair.Values)
            )
        );
    }

    public static Lanes Mean(Lanes[] table, double[] weights) =>
        table.Zip(weights, (value, weight) => value * weight).Aggregate((sum, part) => sum + part) / weights.Sum();

    // A flat table at this level expects about as many claims as before.
    private static Lanes LogOfMean(Lanes[] table, double[] exposure) =>
        Vector512.Log(Mean(Array.ConvertAll(table, Vector512.Exp), exposure));

    /// <summary>By cell, the score and the curvature of the rows that each lane leaves out.</summary>
    private sealed class LeftOutSums : ILossUser
    {
        private readonly Layout layout;
        private readonly RowPass pass;
        private readonly LaneArray values;
        private readonly BlockSet open;
        private readonly Part[] parts;

        public LeftOutSums(Layout layout, RowPass pass, LaneArray values)
        {
            this.layout = layout;
            this.pass = pass;
            this.values = values;
            open = new BlockSet(layout.OpenBlocks);
            parts = [.. Enumerable.Range(0, pass.Parts).Select(_ => new Part(layout.Cells))];

            // A negative binomial is checked by the Poisson deviance.
            Losses.Apply(layout.Problem.Family, alpha: 0, this);
        }

        public void Use<TLoss>(TLoss loss)
            where TLoss : struct, ILoss =>
            pass.Run(values, (part, firstRow, eta) => Add(loss, parts[part], firstRow, eta));

        /// <summary>The rise in deviance if a table is taken from η. It is exact, and for a slope of the second order.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double RiseWithout(Block block, Lanes[] table)
        {
            var rise = Lanes.Zero;
            var bends = Array.ConvertAll(table, value => Bend(block, value));
            foreach (var part in parts)
            {
                var scores = block.In(part.Scores);
                var curvatures = block.In(part.Curvatures);
                for (var cell = 0; cell < table.Length; cell++)
                {
                    rise += (scores[cell] * table[cell]) + (curvatures[cell] * bends[cell]);
                }
            }

            return 2 * Vector512.Sum(rise);
        }

        private Lanes Bend(Block block, Lanes taken) =>
            layout.Problem.Family switch
            {
                _ when block is SlopeBlock => taken * taken / 2,
                LassoFamily.Lognormal => taken * taken / 2,
                LassoFamily.Gamma => Vector512.Exp(taken) - Lanes.One - taken,
                _ => Vector512.Exp(-taken) - Lanes.One + taken,
            };

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Add<TLoss>(TLoss loss, Part part, int firstRow, Span<Lanes> eta)
            where TLoss : struct, ILoss
        {
            var problem = layout.Problem;
            var scores = eta;
            var curvatures = part.OfRows.Span[..eta.Length];
            Losses.Exponentials(eta, curvatures);
            for (var i = 0; i < eta.Length; i++)
            {
                var row = firstRow + i;
                var fit = loss.At(eta[i], curvatures[i], problem.Response[row], problem.Volume[row]);
                scores[i] = fit.Score * Folds.LeftOut[problem.Batches[row]];
                curvatures[i] = fit.Curvature * Folds.LeftOut[problem.Batches[row]];
            }

            open.AddScores(part.Scores.Span, firstRow, scores);
            open.AddCurvatures(part.Curvatures.Span, firstRow, curvatures);
        }

        private sealed class Part(int cells)
        {
            public LaneArray Scores { get; } = new(cells);

            public LaneArray Curvatures { get; } = new(cells);

            public LaneArray OfRows { get; } = new(RowPass.RowsAtOnce);
        }
    }
}
