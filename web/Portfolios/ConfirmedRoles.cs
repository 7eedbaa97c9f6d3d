using Google.Protobuf;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Portfolios;

/// <summary>
/// Gives a model the column roles of a portfolio. Whatever else the model says of its files stays, unless the portfolio
/// says otherwise.
/// </summary>
internal static class ConfirmedRoles
{
    // The portfolio decides these even by leaving them empty.
    private static readonly string[] OfPolicies =
    [
        "file",
        "read",
        "id",
        "more_id",
        "period",
        "exposure",
        "exposure_unit",
        "start",
        "end",
        "end_exclusive",
        "until",
        "claims",
        "amount",
        "mean_amount",
        "history_years",
        "history_claims",
    ];

    private static readonly string[] OfClaims =
    [
        "file",
        "read",
        "policy",
        "more_policy",
        "period",
        "date",
        "amount",
        "id",
    ];

    /// <summary>A spec of nothing but the columns that the model then has.</summary>
    public static Spec Apply(Spec portfolio, Spec model) =>
        new()
        {
            Policies = Apply(portfolio.Policies, model.Policies, OfPolicies),
            Claims = Apply(portfolio.Claims, model.Claims, OfClaims),
        };

    public static bool AreIn(Spec portfolio, Spec model) => RolesOf(Apply(portfolio, model)).Equals(RolesOf(model));

    private static T? Apply<T>(T? confirmed, T? own, string[] roles)
        where T : class, IMessage<T>, new()
    {
        if (confirmed is null)
        {
            return null;
        }

        var stated = confirmed
            .Descriptor.Fields.InDeclarationOrder()
            .Select(field => field.Name)
            .Where(name => !confirmed.Without(name).Equals(confirmed));
        return own.Without(roles.Union(stated)).With(confirmed);
    }

    // A server ignores the files' names and how they were read.
    private static Spec RolesOf(Spec spec) =>
        new() { Policies = spec.Policies?.Without("file", "read"), Claims = spec.Claims?.Without("file", "read") };
}
