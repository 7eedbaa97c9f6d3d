using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Families;

/// <summary>ℓ = −y/μ − η, at a dispersion of 1.</summary>
internal readonly struct Gamma : IFamily
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate(in Rows rows, ref Derivatives result)
    {
        var ratio = rows.Y * Vector.Exp(-rows.Eta);
        result.LogLikelihood = -ratio - rows.Eta;
        result.E = ratio - Vector<double>.One;
        result.EE = rows.Expected ? Vector<double>.One : ratio;
    }
}
