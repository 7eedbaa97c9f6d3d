using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratebook.Actuarial.Regression.Families;

/// <summary>ℓ = −(y − η)²/2: least squares. On log amounts it is the lognormal, and its information is X′WX.</summary>
internal readonly struct Normal : IFamily
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate(in Rows rows, ref Derivatives result)
    {
        result.E = rows.Y - rows.Eta;
        result.LogLikelihood = result.E * result.E * -0.5;
        result.EE = Vector<double>.One;
    }
}
