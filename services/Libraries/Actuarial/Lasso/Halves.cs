using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratebook.Actuarial.Lasso;

/// <summary>
/// The lanes as two vectors of 256 bits. Without AVX-512, arithmetic on whole lanes goes through the stack, so the
/// innermost loops work on these.
/// </summary>
internal struct Halves
{
    public Vector256<double> Lower;
    public Vector256<double> Upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Halves Of(in Lanes lanes) => ref Unsafe.As<Lanes, Halves>(ref Unsafe.AsRef(in lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector256<double> lower, Vector256<double> upper)
    {
        Lower += lower;
        Upper += upper;
    }
}
