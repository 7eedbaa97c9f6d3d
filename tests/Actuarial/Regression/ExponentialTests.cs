using System.Numerics;
using Ratebook.Actuarial.Regression.Kernel;

namespace Ratebook.Actuarial.Tests.Regression;

public sealed class ExponentialTests
{
    [Fact]
    public void It_agrees_with_the_c_library_to_two_units_in_the_last_place()
    {
        var random = new Random(1);
        for (var draw = 0; draw < 100_000; draw++)
        {
            var x = (random.NextDouble() - 0.5) * (draw % 2 == 0 ? 20 : 1400);
            var ratio = Exponential.Of(new Vector<double>(x))[0] / Math.Exp(x);
            Assert.InRange(ratio, 1 - 4.5e-16, 1 + 4.5e-16);
        }
    }

    [Fact]
    public void A_runaway_predictor_stays_finite_and_positive()
    {
        Assert.InRange(Exponential.Of(new Vector<double>(1e9))[0], 1e300, double.MaxValue);
        Assert.InRange(Exponential.Of(new Vector<double>(-1e9))[0], double.Epsilon, 1e-300);
    }
}
