using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Ratebook.Actuarial.Regression.Kernel;

namespace Ratebook.Actuarial.Lasso;

/// <summary>What a row adds to a fit, in each lane.</summary>
/// <param name="Loss">Minus its log-likelihood at a dispersion of 1, less a constant.</param>
/// <param name="Score">Minus the loss's slope in η.</param>
/// <param name="Curvature">The loss's second derivative.</param>
/// <param name="Information">The expected curvature.</param>
/// <param name="Check">Half of its deviance, less a constant, by which a row that was left out is judged.</param>
internal readonly record struct RowFit(Lanes Loss, Lanes Score, Lanes Curvature, Lanes Information, Lanes Check);

/// <summary>A family's loss. Each is a struct, so that the pass over the rows is compiled for it alone.</summary>
internal interface ILoss
{
    RowFit At(in Lanes eta, in Lanes exponential, double y, double volume);
}

internal readonly struct PoissonLoss : ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowFit At(in Lanes eta, in Lanes exponential, double y, double volume)
    {
        var mean = exponential * volume;
        var loss = mean - (eta * y);
        return new RowFit(loss, Vector512.Create(y) - mean, mean, mean, loss);
    }
}

/// <summary>It is checked by the Poisson deviance, which does not move with α along the path.</summary>
internal readonly struct NegbinLoss(double alpha) : ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowFit At(in Lanes eta, in Lanes exponential, double y, double volume)
    {
        var mean = exponential * volume;
        var spread = Lanes.One + (mean * alpha);
        var inverse = Lanes.One / spread;
        var information = mean * inverse;
        return new RowFit(
            (Vector512.Log(spread) * (y + (1 / alpha))) - (eta * y),
            (Vector512.Create(y) - mean) * inverse,
            information * inverse * (1 + (alpha * y)),
            information,
            mean - (eta * y)
        );
    }
}

internal readonly struct GammaLoss : ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowFit At(in Lanes eta, in Lanes exponential, double y, double volume)
    {
        var ratio = Vector512.Create(y) / exponential;
        var loss = (ratio + eta) * volume;
        return new RowFit(loss, (ratio - Lanes.One) * volume, ratio * volume, Vector512.Create(volume), loss);
    }
}

internal readonly struct LognormalLoss : ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowFit At(in Lanes eta, in Lanes exponential, double y, double volume)
    {
        var residual = Vector512.Create(Math.Log(y)) - eta;
        var loss = residual * residual * (volume / 2);
        return new RowFit(loss, residual * volume, Vector512.Create(volume), Vector512.Create(volume), loss);
    }
}

/// <summary>Work that is compiled for each loss.</summary>
internal interface ILossUser
{
    void Use<TLoss>(TLoss loss)
        where TLoss : struct, ILoss;
}

internal static class Losses
{
    /// <summary>e^η of a run of rows. A loop of its own keeps many of them under way at once.</summary>
    public static void Exponentials(ReadOnlySpan<Lanes> eta, Span<Lanes> into) =>
        Exponential.Of(MemoryMarshal.Cast<Lanes, Vector<double>>(eta), MemoryMarshal.Cast<Lanes, Vector<double>>(into));

    /// <summary>Runs work with a family's loss. A negative binomial with α = 0 is a Poisson.</summary>
    public static void Apply(LassoFamily family, double alpha, ILossUser user)
    {
        switch (family)
        {
            case LassoFamily.Negbin when alpha > 0:
                user.Use(new NegbinLoss(alpha));
                break;
            case LassoFamily.Gamma:
                user.Use(default(GammaLoss));
                break;
            case LassoFamily.Lognormal:
                user.Use(default(LognormalLoss));
                break;
            default:
                user.Use(default(PoissonLoss));
                break;
        }
    }

    /// <summary>The sum of <see cref="RowFit.Check"/> for a model that gives every row exactly.</summary>
    public static double SaturatedCheck(LassoProblem problem)
    {
        var sum = 0.0;
        for (var row = 0; row < problem.Rows; row++)
        {
            var y = problem.Response[row];
            var volume = problem.Volume[row];
            if (problem.IsOfCounts && y > 0)
            {
                sum += y - (y * Math.Log(y / volume));
            }
            else if (problem.Family == LassoFamily.Gamma)
            {
                sum += volume * (1 + Math.Log(y));
            }
        }

        return sum;
    }
}
