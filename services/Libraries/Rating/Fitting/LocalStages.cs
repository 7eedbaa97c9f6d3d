using System.Numerics.Tensors;
using Ratebook.Protos.Frequency.V1;
using Ratebook.Protos.Severity.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tail.V1;
using Ratebook.Rating.Data;
using Ratebook.Rating.Extremes;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Fitting;

/// <summary>Fits on the calling thread.</summary>
public sealed class LocalStages(PortfolioFiles files, Action<string>? report = null) : IFittingStages
{
    public static TailModel Tail(Dataset data, bool diagnostics, CancellationToken cancel)
    {
        data.Spec.RequireOneCover();
        var claims = data.Amounts.OneByOne();
        return TailFitting.Fit(
            claims.Amounts,
            data.Spec.Tail,
            TensorPrimitives.Sum<double>(data.Book.Exposure),
            claims.Rows,
            data.Book.Count,
            diagnostics,
            cancel
        );
    }

    public Task<T> ComputeAsync<T>(Func<PortfolioFiles, T> work, CancellationToken cancel) =>
        Task.FromResult(work(files));

    public Task<TailModel> TailAsync(Spec spec, bool diagnostics, CancellationToken cancel) =>
        Task.FromResult(Tail(Dataset.Of(files, spec), diagnostics, cancel));

    public Task<FrequencyModel> FrequencyAsync(Spec spec, bool testFactors, CancellationToken cancel) =>
        Task.FromResult(FrequencyFitting.Fit(Dataset.Of(files, spec), testFactors, report, cancel));

    public Task<SeverityModel> SeverityAsync(Spec spec, bool testFactors, CancellationToken cancel) =>
        Task.FromResult(SeverityFitting.Fit(Dataset.Of(files, spec), testFactors, cancel));
}
