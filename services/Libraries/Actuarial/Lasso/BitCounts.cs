using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bits = System.Runtime.Intrinsics.Vector256<ulong>;

namespace Ratebook.Actuarial.Lasso;

/// <summary>Counts the bits that two sets have in common. .NET has no count of bits for a whole vector.</summary>
internal static class BitCounts
{
    /// <summary>A set's size must be a multiple of this.</summary>
    public const int BitsAtOnce = VectorsAtOnce * 256;

    private const int VectorsAtOnce = 16;

    /// <summary>Adds 16 vectors at a time as binary counters do, so that only what carries into the 16s is counted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Common(ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> second)
    {
        var a = MemoryMarshal.Cast<ulong, Bits>(first);
        var b = MemoryMarshal.Cast<ulong, Bits>(second);
        var ones = Bits.Zero;
        var twos = Bits.Zero;
        var fours = Bits.Zero;
        var eights = Bits.Zero;
        var sixteens = 0;
        for (var i = 0; i < a.Length; i += VectorsAtOnce)
        {
            var x = a.Slice(i, VectorsAtOnce);
            var y = b.Slice(i, VectorsAtOnce);
            var firstEights = Carry(ref fours, Fours(ref ones, ref twos, x, y, 0), Fours(ref ones, ref twos, x, y, 4));
            var nextEights = Carry(ref fours, Fours(ref ones, ref twos, x, y, 8), Fours(ref ones, ref twos, x, y, 12));
            sixteens += Count(Carry(ref eights, firstEights, nextEights));
        }

        return (16 * sixteens) + (8 * Count(eights)) + (4 * Count(fours)) + (2 * Count(twos)) + Count(ones);
    }

    /// <summary>Adds the common bits of four vectors, and returns what carries into the fours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bits Fours(ref Bits ones, ref Bits twos, ReadOnlySpan<Bits> x, ReadOnlySpan<Bits> y, int i)
    {
        var firstTwos = Carry(ref ones, x[i] & y[i], x[i + 1] & y[i + 1]);
        var nextTwos = Carry(ref ones, x[i + 2] & y[i + 2], x[i + 3] & y[i + 3]);
        return Carry(ref twos, firstTwos, nextTwos);
    }

    /// <summary>A full adder in every bit: the sum stays in the counter, and the carry is returned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bits Carry(ref Bits counter, Bits x, Bits y)
    {
        var differ = x ^ y;
        var carry = (x & y) | (differ & counter);
        counter ^= differ;
        return carry;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Count(Bits bits) =>
        BitOperations.PopCount(bits.GetElement(0))
        + BitOperations.PopCount(bits.GetElement(1))
        + BitOperations.PopCount(bits.GetElement(2))
        + BitOperations.PopCount(bits.GetElement(3));
}
