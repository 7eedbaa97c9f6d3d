using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Tariffs.V1;

namespace Ratebook.Web.Models;

/// <summary>A fitted tariff, under the id of its job or, without one, of its version.</summary>
public sealed record FitResult(string Id, Tariff Tariff, Job? Job)
{
    public bool IsJob => Job is not null;

    public double? Seconds => Job?.EndTime is { } end ? (end - Job.CreateTime).ToTimeSpan().TotalSeconds : null;
}
