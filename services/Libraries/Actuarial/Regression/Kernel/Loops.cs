using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ratebook.Actuarial.Regression.Kernel;

/// <summary>The innermost loops. They are compiled optimised at once, since a command's one fit ends before tiered compilation helps.</summary>
internal static class Loops
{
    /// <summary>outer × innerCells + inner, or whichever of the two exists. It may overwrite outer, if told so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ushort[]? Combine(ushort[]? outer, ushort[]? inner, int innerCells, bool inPlace = false)
    {
        if (outer is null || inner is null)
        {
            return outer ?? inner;
        }

        var codes = inPlace ? outer : GC.AllocateUninitializedArray<ushort>(outer.Length);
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
        var sums = MemoryMarshal.Cast<double, Vector<double>>(into);
        var factor = new Vector<double>(scale);
        if (values.IsEmpty)
        {
            foreach (ref var sum in sums)
            {
                sum += factor;
            }
        }
        else
        {
            var terms = MemoryMarshal.Cast<double, Vector<double>>(values)[..sums.Length];
            for (var vector = 0; vector < terms.Length; vector++)
            {
                sums[vector] += factor * terms[vector];
            }
        }

        for (var i = sums.Length * Vector<double>.Count; i < into.Length; i++)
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
        // Two running sums let one addition start before the last has ended.
        var first = MemoryMarshal.Cast<double, Vector<double>>(x);
        var second = MemoryMarshal.Cast<double, Vector<double>>(y);
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        var vector = 0;
        for (; vector + 1 < first.Length; vector += 2)
        {
            even += y.IsEmpty ? first[vector] : first[vector] * second[vector];
            odd += y.IsEmpty ? first[vector + 1] : first[vector + 1] * second[vector + 1];
        }

        var sum = Vector.Sum(even + odd);
        for (var i = vector * Vector<double>.Count; i < x.Length; i++)
        {
            sum += y.IsEmpty ? x[i] : x[i] * y[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Log(double[] values)
    {
        var (logs, i) = (GC.AllocateUninitializedArray<double>(values.Length), 0);
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector.Log(new Vector<double>(values, i)).CopyTo(logs, i);
        }

        for (; i < values.Length; i++)
        {
            logs[i] = Math.Log(values[i]);
        }

        return logs;
    }

    // Neighbouring rows often share a cell, and each addition would then wait for the one before. Four distant rows at a time do not.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(double[] table, ReadOnlySpan<ushort> cells, ReadOnlySpan<double> weights)
    {
        ref var cell = ref MemoryMarshal.GetReference(cells);
        ref var weight = ref MemoryMarshal.GetReference(weights[..cells.Length]);
        nint quarter = cells.Length / 4;
        for (nint i = 0; i < quarter; i++)
        {
            table[Unsafe.Add(ref cell, i)] += Unsafe.Add(ref weight, i);
            table[Unsafe.Add(ref cell, i + quarter)] += Unsafe.Add(ref weight, i + quarter);
            table[Unsafe.Add(ref cell, i + (2 * quarter))] += Unsafe.Add(ref weight, i + (2 * quarter));
            table[Unsafe.Add(ref cell, i + (3 * quarter))] += Unsafe.Add(ref weight, i + (3 * quarter));
        }

        for (var i = 4 * (int)quarter; i < cells.Length; i++)
        {
            table[cells[i]] += weights[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(
        double[] table,
        ReadOnlySpan<ushort> outer,
        ReadOnlySpan<ushort> inner,
        int innerCells,
        ReadOnlySpan<double> weights
    )
    {
        inner = inner[..outer.Length];
        weights = weights[..outer.Length];
        for (var i = 0; i < outer.Length; i++)
        {
            table[(outer[i] * innerCells) + inner[i]] += weights[i];
        }
    }
}
