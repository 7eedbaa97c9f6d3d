using System.Numerics.Tensors;
using Ratebook.Rating.Data;

namespace Ratebook.Rating.Measures;

/// <summary>What a cover, or all covers together, predict for each row of a book.</summary>
internal interface IBookRates
{
    Book Book { get; }

    /// <summary>All claims a year; null without frequencies.</summary>
    double[]? Frequency();

    /// <summary>The pure premium for a year; null without a severity.</summary>
    double[]? Premium();

    /// <summary>The observed cost, with each claim cut at the tail's limit; null without amounts.</summary>
    double[]? Costs();
}

internal static class BookRates
{
    /// <summary>Turns values for a year into values for each row's exposure.</summary>
    public static double[] ForExposure(this IBookRates rates, double[] annual)
    {
        var products = new double[annual.Length];
        TensorPrimitives.Multiply<double>(annual, rates.Book.Exposure, products);
        return products;
    }
}
