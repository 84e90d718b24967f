using System.Reflection;
using JoinGen.CompilerServices;
using JoinGen.Testing.Reading;

namespace JoinGen.Testing.Objects;

/// <summary>
/// Finds a join object that a scenario captures, and that was first called outside the explorer. Its calls would be no steps.
/// </summary>
internal static class ForeignObjects
{
    private const int MostObjects = 1_000;
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>The name of the class of such an object, or null.</summary>
    /// <param name="scenario">Its captured variables are followed through the fields that its code names.</param>
    public static string? Find(Delegate scenario)
    {
        HashSet<FieldInfo> named = CodeReader.FieldsNamedBy(scenario.Method);
        IEnumerable<object?> statics = named.Where(HoldsSharedJoinObject).Select(field => field.GetValue(null));
        HashSet<object> seen = new(ReferenceEqualityComparer.Instance);
        Queue<object?> open = new([scenario.Target, .. statics]);
        while (open.TryDequeue(out object? value) && seen.Count < MostObjects)
        {
            if (value is null || !seen.Add(value))
            {
                continue;
            }

            if (value is JoinCore { IsHosted: false } core)
            {
                return core.Table.ClassName;
            }

            foreach (FieldInfo field in FieldsOf(value.GetType()))
            {
                if (named.Contains(field) || field.FieldType.IsAssignableTo(typeof(JoinCore)))
                {
                    open.Enqueue(field.GetValue(value));
                }
            }
        }

        return null;
    }

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : [.. type.GetFields(OwnFields), .. FieldsOf(type.BaseType)];

    private static bool HoldsSharedJoinObject(FieldInfo field) =>
        field is { IsStatic: true, IsInitOnly: true, DeclaringType.ContainsGenericParameters: false }
        && field.FieldType.IsAssignableTo(typeof(IJoinObject));
}
