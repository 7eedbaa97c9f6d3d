using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using Grpc.Core;
using Ratebook.Core;
using Ratebook.Protos.Credibility.V1;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Tariffs.Versions;

/// <summary>The credibility schemes that published versions start.</summary>
internal sealed class Schemes(CredibilityService.CredibilityServiceClient credibility)
{
    private const int IdBytes = 16;
    private const char Separator = ',';

    /// <summary>
    /// The ids of a tariff's schemes in one text, with one for each cover that has risk classes. Versions with the same
    /// name and class table share a scheme, so a change of rate or loadings keeps the recorded experience.
    /// </summary>
    public static string IdOf(Tariff tariff) => string.Join(Separator, Of(tariff).Select(scheme => scheme.Id));

    /// <summary>The single ids in a text from <see cref="IdOf"/>.</summary>
    public static string[] Split(string ids) => ids.Split(Separator, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether a scheme of one version is none of the next. A cover that is added changes no scheme.</summary>
    public static bool LeavesAny(string earlierIds, string laterIds) => Split(earlierIds).Except(Split(laterIds)).Any();

    /// <summary>Starts a version's schemes from the fitted experience, unless an earlier version has.</summary>
    public async Task StartAsync(VersionRow version, Tariff tariff, CancellationToken cancel)
    {
        foreach (var scheme in Of(tariff))
        {
            await StartAsync(version, scheme, cancel);
        }
    }

    private static IEnumerable<CoverScheme> Of(Tariff tariff)
    {
        IEnumerable<RatedCover> covers = tariff.Covers.Count > 0 ? tariff.Covers : [new RatedCover { Rates = tariff }];
        foreach (var cover in covers.Where(cover => cover.Rates.Classes is not null))
        {
            var owner = cover.Name.Length == 0 ? tariff.Name : $"{tariff.Name}\0{cover.Name}";
            var hash = SHA256.HashData([.. Encoding.UTF8.GetBytes(owner), 0, .. cover.Rates.Classes.ToByteArray()]);
            yield return new CoverScheme(Convert.ToHexStringLower(hash, 0, IdBytes), cover);
        }
    }

    private async Task StartAsync(VersionRow version, CoverScheme scheme, CancellationToken cancel)
    {
        var classes = scheme.Cover.Rates.Classes.Classes;
        if (classes.Any(riskClass => riskClass.Periods.Count == 0))
        {
            throw version.Refuse(
                "has class factors without the experience behind them, so no credibility scheme can start from it."
            );
        }

        var cover = scheme.Cover.Label.Length > 0 ? scheme.Cover.Label : scheme.Cover.Name;
        var subject = cover.Length == 0 ? version.Name : $"{version.Name} ({cover})";
        var request = new CreateSchemeRequest
        {
            SchemeId = scheme.Id,
            Title = $"{subject}, from version {version.Number}",
            TariffId = version.Id,
            Experience = { classes.SelectMany(ExperienceOf) },
        };
        try
        {
            await credibility.CreateSchemeAsync(request, cancellationToken: cancel);
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.AlreadyExists)
        {
            await RequireStartedByTariffAsync(request.SchemeId, version, cancel);
        }
    }

    private static IEnumerable<ClassExperience> ExperienceOf(ClassFactor riskClass) =>
        riskClass.Periods.Select(period => new ClassExperience
        {
            Class = riskClass.Class,
            Period = period.Period,
            Weight = period.Expected,
            Claims = period.Claims,
        });

    private async Task RequireStartedByTariffAsync(string schemeId, VersionRow version, CancellationToken cancel)
    {
        var existing = await credibility.GetSchemeAsync(new() { SchemeId = schemeId }, cancellationToken: cancel);
        if (existing.Scheme.TariffId.Length == 0)
        {
            throw new InputException(
                $"The scheme {schemeId} was made by hand, so {version.Title} cannot use it. "
                    + "Fit it again under another name.",
                refusal: Refusal.Precondition
            );
        }
    }

    private sealed record CoverScheme(string Id, RatedCover Cover);
}
