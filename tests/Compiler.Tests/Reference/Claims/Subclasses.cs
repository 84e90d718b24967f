using System.Reflection;
using System.Reflection.Emit;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>Makes values such as <c>Box and ISpins</c>, whose class nobody has declared but anybody could.</summary>
internal static class Subclasses
{
    private static readonly ModuleBuilder Module = AssemblyBuilder.DefineDynamicAssembly(new(nameof(Subclasses)), AssemblyBuilderAccess.Run).DefineDynamicModule(nameof(Subclasses));
    private static readonly Dictionary<string, Type> Defined = [];

    /// <summary>A value of the first class among the types, or of a subclass that adds the interfaces that it lacks.</summary>
    public static object Create(Type[] types, int size)
    {
        Type parent = Array.Find(types, type => !type.IsInterface) ?? typeof(object);
        Type[] added = [.. types.Where(type => !type.IsAssignableFrom(parent)).Distinct()];
        return Activator.CreateInstance(added.Length == 0 ? parent : Define(parent, added), parent == typeof(object) ? [] : [size])!;
    }

    private static Type Define(Type parent, Type[] interfaces)
    {
        string name = string.Join("And", interfaces.Prepend(parent).Select(type => type.Name));
        lock (Defined)
        {
            if (Defined.TryGetValue(name, out Type? known))
            {
                return known;
            }

            TypeBuilder type = Module.DefineType(name, TypeAttributes.Public, parent, interfaces);
            if (parent != typeof(object))
            {
                ILGenerator body = type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [typeof(int)]).GetILGenerator();
                body.Emit(OpCodes.Ldarg_0);
                body.Emit(OpCodes.Ldarg_1);
                body.Emit(OpCodes.Call, parent.GetConstructor([typeof(int)])!);
                body.Emit(OpCodes.Ret);
            }

            return Defined[name] = type.CreateType();
        }
    }
}
