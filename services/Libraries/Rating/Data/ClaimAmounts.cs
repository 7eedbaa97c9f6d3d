using System.Numerics.Tensors;

namespace Ratebook.Rating.Data;

/// <summary>Claim amounts. An entry is the mean of as many claims as its weight, on one row of a book.</summary>
public sealed record ClaimAmounts(int[] Rows, double[] Amounts, double[] Weights)
{
    /// <summary>The place of each entry's cover; null unless the spec has covers.</summary>
    internal int[]? Covers { get; init; }

    /// <summary>The date of each entry in years; null unless the claims file has dates.</summary>
    internal double[]? Times { get; init; }

    /// <summary>The amounts before development and trend; null if they have had neither.</summary>
    internal double[]? AsRecorded { get; init; }

    public double Total => TensorPrimitives.Dot<double>(Amounts, Weights);

    public ClaimAmounts Where(Func<int, bool> keep)
    {
        var kept = Enumerable.Range(0, Rows.Length).Where(keep).ToArray();
        return new ClaimAmounts(
            Array.ConvertAll(kept, i => Rows[i]),
            Array.ConvertAll(kept, i => Amounts[i]),
            Array.ConvertAll(kept, i => Weights[i])
        )
        {
            Covers = Covers is null ? null : Array.ConvertAll(kept, i => Covers[i]),
            Times = Times is null ? null : Array.ConvertAll(kept, i => Times[i]),
            AsRecorded = AsRecorded is null ? null : Array.ConvertAll(kept, i => AsRecorded[i]),
        };
    }

    /// <summary>The cost of each row of a book.</summary>
    public double[] ByRow(int rows)
    {
        var costs = new double[rows];
        for (var i = 0; i < Rows.Length; i++)
        {
            costs[Rows[i]] += Amounts[i] * Weights[i];
        }

        return costs;
    }

    /// <summary>The same without development and trend.</summary>
    internal ClaimAmounts Recorded() =>
        AsRecorded is null ? this : this with { Amounts = AsRecorded, AsRecorded = null };

    /// <summary>The same with one entry for each claim.</summary>
    public ClaimAmounts OneByOne()
    {
        var each = Enumerable.Range(0, Rows.Length).SelectMany(i => Enumerable.Repeat(i, (int)Weights[i])).ToArray();
        return new ClaimAmounts(
            Array.ConvertAll(each, i => Rows[i]),
            Array.ConvertAll(each, i => Amounts[i]),
            Array.ConvertAll(each, _ => 1.0)
        );
    }
}
