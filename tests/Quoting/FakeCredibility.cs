using System.Threading.Channels;
using Grpc.Core;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Quoting.Tests;

/// <summary>A Credibility service that says nothing until a test answers for it.</summary>
internal sealed class FakeCredibility : CredibilityService.CredibilityServiceClient
{
    /// <summary>Turns a hang into a failure.</summary>
    public static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(1);

    private readonly Channel<Call> calls = Channel.CreateUnbounded<Call>();

    /// <summary>With a collective of 1 and a κ of 10, a class's factor is (claims + 10) / (weight + 10).</summary>
    public static FollowSchemeResponse Changes(params (string Class, double Weight, double Claims)[] classes) =>
        new()
        {
            Classes =
            {
                classes.Select(own => new ClassTotals
                {
                    Class = own.Class,
                    Weight = own.Weight,
                    Claims = own.Claims,
                    Revision = 1,
                }),
            },
            Parameters = new()
            {
                Calibration = 1,
                Collective = 1,
                BetweenVariance = 0.1,
            },
            Cursor = new() { Sequence = 1 },
            LeaseMs = 2000,
        };

    public Task<Call> NextCallAsync() => calls.Reader.ReadAsync().AsTask().WaitAsync(HangLimit);

    /// <summary>Answers a call, and returns the next one, by when the follower has taken the answer.</summary>
    public Task<Call> AnswerAsync(Call call, FollowSchemeResponse response)
    {
        call.Response.SetResult(response);
        return NextCallAsync();
    }

    public override AsyncUnaryCall<FollowSchemeResponse> FollowSchemeAsync(
        FollowSchemeRequest request,
        CallOptions options
    )
    {
        var call = new Call(request);
        calls.Writer.TryWrite(call);
        return new(
            call.Response.Task,
            Task.FromResult(new Metadata()),
            () => Status.DefaultSuccess,
            () => [],
            () => { }
        );
    }

    internal sealed record Call(FollowSchemeRequest Request)
    {
        public TaskCompletionSource<FollowSchemeResponse> Response { get; } = new();
    }
}
