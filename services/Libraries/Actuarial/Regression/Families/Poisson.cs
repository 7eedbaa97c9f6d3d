using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Families;

/// <summary>ℓ = yη − μ.</summary>
internal readonly struct Poisson : IFamily
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate(in Rows rows, ref Derivatives result)
    {
        var mean = Vector.Exp(rows.Eta);
        result.LogLikelihood = (rows.Y * rows.Eta) - mean;
        result.E = rows.Y - mean;
        result.EE = mean;
    }
}
