using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Kernel;

/// <summary>
/// e^x to about one unit in the last place, for linear predictors. The framework's cannot be inlined, and was a tenth
/// of a penalised fit. An x beyond ±700 counts as ±700.
/// </summary>
internal static class Exponential
{
    private const double MaxArgument = 700;
    private const double Log2OfE = 1.4426950408889634;
    private const int FractionBits = 52;

    // Adding this rounds a number to a whole one, which then stands in the lowest bits of the sum.
    private const double Rounder = 1.5 * (1L << FractionBits);

    // ln 2 in two parts, of which the first is short enough to be multiplied without rounding.
    private const double Ln2Head = 0.693145751953125;
    private const double Ln2Rest = 1.4286068203094172e-6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        // x = k ln 2 + r with |r| ≤ ln 2 / 2, where 13 terms of the series of e^r reach double precision.
        x = Vector.MinNative(Vector.Create(MaxArgument), Vector.MaxNative(Vector.Create(-MaxArgument), x));
        var shifted = Step(x, Vector.Create(Log2OfE), Rounder);
        var k = shifted - Vector.Create(Rounder);
        var r = x - (k * Ln2Head) - (k * Ln2Rest);

        // The even and the odd terms are summed side by side, which halves the chain of waits.
        var square = r * r;
        var even = Step(Vector.Create(1.0 / 479_001_600), square, 1.0 / 3_628_800);
        var odd = Step(Vector.Create(1.0 / 39_916_800), square, 1.0 / 362_880);
        even = Step(Step(even, square, 1.0 / 40_320), square, 1.0 / 720);
        odd = Step(Step(odd, square, 1.0 / 5040), square, 1.0 / 120);
        even = Step(Step(even, square, 1.0 / 24), square, 1.0 / 2);
        odd = Step(odd, square, 1.0 / 6);
        var fromSquareOn = Vector.MultiplyAddEstimate(odd, r, even);
        var series = Vector.MultiplyAddEstimate(fromSquareOn, square, r) + Vector<double>.One;

        var powerOfTwo = (Vector.AsVectorInt64(shifted) << FractionBits) + Vector.AsVectorInt64(Vector<double>.One);
        return series * Vector.AsVectorDouble(powerOfTwo);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of(ReadOnlySpan<Vector<double>> x, Span<Vector<double>> into)
    {
        for (var i = 0; i < x.Length; i++)
        {
            into[i] = Of(x[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(Vector<double> sum, Vector<double> x, double addend) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(addend));
}
