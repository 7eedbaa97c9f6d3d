using System.Globalization;
using System.Reflection;

namespace Ratebook.Web.Kit.Forms;

/// <summary>Keeps a property of a form's model in the page's address, under this key.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InLinkAttribute(string key) : Attribute
{
    public string Key => key;

    /// <summary>Also while it has its default, because that may be another one when the link is opened.</summary>
    public bool Always { get; set; }
}

/// <summary>Carries a form's model to and from the address. A link has decimal points and ISO dates, whoever made it.</summary>
internal static class Links
{
    /// <summary>Returns the model with the values that the address has for it.</summary>
    public static T FromLink<T>(this FormState form, Address address, T model)
        where T : class
    {
        foreach (var (property, link) in PropertiesOf<T>())
        {
            if (address[link.Key] is { } text)
            {
                form.ReadLink(() => property.SetValue(model, Parse(text, property.PropertyType, link.Key)));
            }
        }

        return model;
    }

    public static void KeepModel<T>(this Address address, T model)
        where T : new()
    {
        var defaults = new T();
        address.Keep(
            PropertiesOf<T>()
                .Select(pair =>
                {
                    var text = Text(pair.Property.GetValue(model));
                    var isDefault = pair.Link.Always ? text == "" : text == Text(pair.Property.GetValue(defaults));
                    return (pair.Link.Key, isDefault ? null : text);
                })
        );
    }

    public static double? Number(string text, string key)
    {
        if (text.Length == 0)
        {
            return null;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        RequireReadable(isNumber && double.IsFinite(number), text, key);
        return number;
    }

    public static DateOnly? Date(string text, string key)
    {
        RequireReadable(text.Length == 0 || Locale.FromIso(text) is not null, text, key);
        return Locale.FromIso(text);
    }

    public static void RequireReadable(bool isReadable, string text, string key) =>
        InputException.Unless(isReadable, $"The link has {Wording.Quoted(text)} here, which cannot be read.", key);

    public static string Text(object? value) =>
        value switch
        {
            double number => Locale.Invariant(number),
            DateOnly day => Locale.Iso(day),
            IEnumerable<double> numbers => string.Join(' ', numbers.Select(Locale.Invariant)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static object? Parse(string text, Type type, string key)
    {
        if (type == typeof(string))
        {
            return text;
        }

        if (type == typeof(IReadOnlyList<double>))
        {
            return text.Split(' ').Select(word => Number(word, key)).OfType<double>().ToList();
        }

        if (type == typeof(DateOnly?))
        {
            return Date(text, key);
        }

        var number = Number(text, key);
        if (type == typeof(int?))
        {
            RequireReadable(number is null || number == (int)number, text, key);
            return (int?)number;
        }

        return number;
    }

    private static IEnumerable<(PropertyInfo Property, InLinkAttribute Link)> PropertiesOf<T>()
    {
        foreach (var property in typeof(T).GetProperties())
        {
            if (property.GetCustomAttribute<InLinkAttribute>() is { } link)
            {
                yield return (property, link);
            }
        }
    }
}
