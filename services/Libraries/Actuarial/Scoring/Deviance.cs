namespace Ratebook.Actuarial.Scoring;

public static class Deviance
{
    /// <summary>2 Σ (y ln(y/μ) − y + μ).</summary>
    public static double Poisson(ReadOnlySpan<double> counts, ReadOnlySpan<double> means)
    {
        var half = 0.0;
        for (var i = 0; i < counts.Length; i++)
        {
            half += means[i] - counts[i] + (counts[i] > 0 ? counts[i] * Math.Log(counts[i] / means[i]) : 0);
        }

        return 2 * half;
    }
}
