using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Families;

/// <summary>ℓ = −y/(2μ²) + 1/μ, at a dispersion of 1.</summary>
internal readonly struct InverseGaussian : IFamily
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate(in Rows rows, ref Derivatives result)
    {
        var inverse = Vector.Exp(-rows.Eta);
        var square = rows.Y * inverse * inverse;
        result.LogLikelihood = inverse - (square * 0.5);
        result.E = square - inverse;
        result.EE = rows.Expected ? inverse : (2 * square) - inverse;
    }
}
