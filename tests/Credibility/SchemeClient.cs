using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Ratebook.Actuarial.Credibility;
using Ratebook.Protos.Credibility.V1;
using Ratebook.ServiceDefaults.Following;
using static Ratebook.Protos.Credibility.V1.CredibilityService;

namespace Ratebook.Credibility.Tests;

/// <summary>Short calls on one scheme.</summary>
internal sealed record SchemeClient(CredibilityServiceClient Client, string Id)
{
    public static ClassExperience[] Opening => [Row("a", 100, 5), Row("b", 200, 40), Row("c", 50, 15)];

    public static ClassExperience Row(string name, double weight, double claims, string period = "2020") =>
        new()
        {
            Class = name,
            Period = period,
            Weight = weight,
            Claims = claims,
        };

    public static async Task<SchemeClient> CreateAsync(
        Silo silo,
        IEnumerable<ClassExperience> opening,
        string tariff = ""
    )
    {
        var scheme = new SchemeClient(silo.Client, Guid.NewGuid().ToString());
        await silo.Client.CreateSchemeAsync(
            new()
            {
                SchemeId = scheme.Id,
                TariffId = tariff,
                Experience = { opening },
            }
        );
        return scheme;
    }

    public static async Task<string> RefusedAsync(StatusCode code, Func<Task> call)
    {
        var failure = await Assert.ThrowsAsync<RpcException>(call);
        Assert.Equal(code, failure.StatusCode);
        return failure.Status.Detail;
    }

    public async Task<RecordExperienceResponse> RecordAsync(
        string requestId,
        ClassExperience row,
        bool confirmed = false
    ) =>
        await Client.RecordExperienceAsync(
            new()
            {
                SchemeId = Id,
                RequestId = requestId,
                Experience = row,
                Confirmed = confirmed,
            }
        );

    public async Task<ReverseExperienceResponse> ReverseAsync(string requestId, string original) =>
        await Client.ReverseExperienceAsync(
            new()
            {
                SchemeId = Id,
                RequestId = requestId,
                Reverses = original,
            }
        );

    public async Task<GetClassEstimateResponse> EstimateAsync(string name) =>
        await Client.GetClassEstimateAsync(new() { SchemeId = Id, Class = name });

    public async Task<Scheme> RecalibrateAsync() => (await Client.RecalibrateAsync(new() { SchemeId = Id })).Scheme;

    public async Task<(int Recorded, int Duplicates)> StreamAsync(IEnumerable<ClassExperience> rows)
    {
        using var call = Client.RecordExperienceStream();
        foreach (var (number, row) in rows.Index())
        {
            await call.RequestStream.WriteAsync(
                new()
                {
                    SchemeId = Id,
                    RequestId = $"s{number}",
                    Experience = row,
                }
            );
        }

        await call.RequestStream.CompleteAsync();
        var response = await call;
        return (response.Recorded, response.Duplicates);
    }

    public async Task<UploadExperienceResponse> UploadAsync(string rows)
    {
        using var call = Client.UploadExperience();
        await call.RequestStream.WriteAsync(
            new()
            {
                SchemeId = Id,
                Columns = new()
                {
                    Class = "class",
                    Weight = "years",
                    Losses = "claims",
                },
                Part = new() { Name = "new.csv" },
            }
        );
        await call.RequestStream.WriteAsync(
            new() { Part = new() { Content = ByteString.CopyFromUtf8("class,years,claims\n" + rows) } }
        );
        await call.RequestStream.CompleteAsync();
        return await call;
    }

    /// <summary>Keeps a copy of the scheme, as Quoting does.</summary>
    public SchemeFollower Follow() =>
        new(
            Id,
            firstSequence: 0,
            async (request, cancel) => await Client.FollowSchemeAsync(request, cancellationToken: cancel),
            TimeProvider.System,
            NullLogger.Instance
        );

    /// <summary>Recalibrates, and asserts that the grains give what one calculation over all the rows does.</summary>
    public async Task AssertEqualsBatchAsync(IEnumerable<ClassExperience> rows, int every = 1)
    {
        var classes = rows.GroupBy(row => row.Class).ToList();
        var batch = PoissonCredibility.Estimate(
            [.. classes.Select(same => same.Sum(row => row.Weight))],
            [.. classes.Select(same => same.Sum(row => row.Claims))]
        );
        var scheme = await RecalibrateAsync();
        Assert.True(batch.BetweenVariance > 0);
        Assert.Equal(
            (classes.Count, classes.Sum(same => same.Sum(row => row.Claims))),
            (scheme.Classes, scheme.Claims)
        );
        for (var i = 0; i < classes.Count; i += every)
        {
            var answer = await EstimateAsync(classes[i].Key);
            Close.To(batch.Estimates[i], answer.Estimate, 1e-9);
            Assert.Equal((classes[i].Count(), scheme.Calibration.Number), (answer.Revision, answer.Calibration));
        }
    }
}
