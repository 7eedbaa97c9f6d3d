using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Kernel;

/// <summary>The innermost loops. They are compiled optimised at once, since a command's one fit ends before tiered compilation helps.</summary>
internal static class Loops
{
    /// <summary>outer × innerCells + inner, or whichever of the two exists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ushort[]? Combine(ushort[]? outer, ushort[]? inner, int innerCells)
    {
        if (outer is null || inner is null)
        {
            return outer ?? inner;
        }

        var codes = GC.AllocateUninitializedArray<ushort>(outer.Length);
        var i = 0;
        for (; i <= codes.Length - Vector<ushort>.Count; i += Vector<ushort>.Count)
        {
            ((new Vector<ushort>(outer, i) * (ushort)innerCells) + new Vector<ushort>(inner, i)).CopyTo(codes, i);
        }

        for (; i < codes.Length; i++)
        {
            codes[i] = (ushort)((outer[i] * innerCells) + inner[i]);
        }

        return codes;
    }

    /// <summary>into += scale × values, where no values stand for ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> into, ReadOnlySpan<double> values, double scale)
    {
        var i = 0;
        for (; i <= into.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(into[i..]) + (scale * (values.IsEmpty ? Vector<double>.One : new Vector<double>(values[i..])))).CopyTo(into[i..]);
        }

        for (; i < into.Length; i++)
        {
            into[i] += scale * (values.IsEmpty ? 1 : values[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<double> Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> into)
    {
        var i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(x[i..]) * new Vector<double>(y[i..])).CopyTo(into[i..]);
        }

        for (; i < x.Length; i++)
        {
            into[i] = x[i] * y[i];
        }

        return into[..x.Length];
    }

    /// <summary>Σ x × y, where no y stands for ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var (i, lanes) = (0, Vector<double>.Zero);
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes += y.IsEmpty ? new Vector<double>(x[i..]) : new Vector<double>(x[i..]) * new Vector<double>(y[i..]);
        }

        var sum = Vector.Sum(lanes);
        for (; i < x.Length; i++)
        {
            sum += y.IsEmpty ? x[i] : x[i] * y[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(double[] table, ReadOnlySpan<ushort> cells, ReadOnlySpan<double> weights)
    {
        weights = weights[..cells.Length];
        for (var i = 0; i < cells.Length; i++)
        {
            table[cells[i]] += weights[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(double[] table, ReadOnlySpan<ushort> outer, ReadOnlySpan<ushort> inner, int innerCells, ReadOnlySpan<double> weights)
    {
        inner = inner[..outer.Length];
        weights = weights[..outer.Length];
        for (var i = 0; i < outer.Length; i++)
        {
            table[(outer[i] * innerCells) + inner[i]] += weights[i];
        }
    }
}
