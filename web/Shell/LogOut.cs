using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ratebook.ServiceDefaults.Access;

namespace Ratebook.Web.Shell;

internal static class LogOut
{
    private const string Page = """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>Logged out · Ratebook</title>
        <link rel="icon" href="/_content/Ratebook.Web/icon.svg"><link rel="stylesheet" href="/_content/Ratebook.Web/css/theme.css">
        <script src="/_content/Ratebook.Web/js/theme.js"></script>
        </head>
        <body><main style="margin: 20vh auto; max-width: 24rem"><h1>You have logged out</h1><p><a href="/">Log in again</a></p></main></body>
        </html>
        """;

    public static void MapLogOut(this IEndpointRouteBuilder app)
    {
        app.MapPost("/logout", EndAsync).RequireAuthorization().ExcludeFromDescription();
        app.MapGet("/signed-out", () => Results.Content(Page, "text/html; charset=utf-8")).AllowAnonymous().ExcludeFromDescription();
    }

    private static async Task<IResult> EndAsync(HttpContext context, IAntiforgery antiforgery, IAuthenticationSchemeProvider schemes)
    {
        if (!await antiforgery.IsRequestValidAsync(context))
        {
            return Results.Text("The form is out of date. Reload the page and log out again.", statusCode: StatusCodes.Status400BadRequest);
        }

        if (await schemes.GetSchemeAsync(Authentication.Cookie) is not null)
        {
            await context.SignOutAsync(Authentication.Cookie);
        }

        return Results.LocalRedirect("/signed-out");
    }
}
