using System.Reflection;
using System.Reflection.Emit;

namespace JoinGen.Testing.Reading;

/// <summary>One instruction of IL. Its operand is a token, or the offset that it branches to.</summary>
internal readonly record struct Instruction(int Offset, OpCode Code, int Operand)
{
    private const byte TwoByteMark = 0xFE;

    private static readonly Dictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    public bool IsBranch => Code.FlowControl is FlowControl.Branch or FlowControl.Cond_Branch;

    public bool NamesField => Code.OperandType == OperandType.InlineField;

    public bool NamesMethod => Code.OperandType == OperandType.InlineMethod;

    /// <summary>Null if the method has no IL that can be read. A <c>switch</c> gives an instruction for each of its targets.</summary>
    public static List<Instruction>? AllOf(MethodBase method)
    {
        if (method is DynamicMethod || method.GetMethodBody()?.GetILAsByteArray() is not { } bytes)
        {
            return null;
        }

        List<Instruction> all = [];
        for (int offset = 0; offset < bytes.Length;)
        {
            OpCode code = Codes[bytes[offset] == TwoByteMark ? (short)((TwoByteMark << 8) | bytes[offset + 1]) : bytes[offset]];
            int operand = offset + code.Size;
            int next = operand + SizeOf(code.OperandType, bytes, operand);
            if (code.OperandType == OperandType.InlineSwitch)
            {
                for (int target = operand + 4; target < next; target += 4)
                {
                    all.Add(new Instruction(offset, code, next + BitConverter.ToInt32(bytes, target)));
                }
            }
            else
            {
                all.Add(new Instruction(offset, code, ValueOf(code.OperandType, bytes, operand, next)));
            }

            offset = next;
        }

        return all;
    }

    public FieldInfo FieldIn(MethodBase method) => method.Module.ResolveField(Operand, TypeArgumentsOf(method), MethodArgumentsOf(method))!;

    public MethodBase MethodIn(MethodBase method) =>
        method.Module.ResolveMethod(Operand, TypeArgumentsOf(method), MethodArgumentsOf(method))!;

    public Type TypeIn(MethodBase method) => method.Module.ResolveType(Operand, TypeArgumentsOf(method), MethodArgumentsOf(method));

    private static Type[]? TypeArgumentsOf(MethodBase method) => method.DeclaringType?.GetGenericArguments();

    private static Type[]? MethodArgumentsOf(MethodBase method) => method.IsGenericMethod ? method.GetGenericArguments() : null;

    private static int SizeOf(OperandType type, byte[] bytes, int operand) => type switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(bytes, operand)),
        _ => 4,
    };

    private static int ValueOf(OperandType type, byte[] bytes, int operand, int next) => type switch
    {
        OperandType.ShortInlineBrTarget => next + (sbyte)bytes[operand],
        OperandType.InlineBrTarget => next + BitConverter.ToInt32(bytes, operand),
        OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType => BitConverter.ToInt32(bytes, operand),
        _ => 0,
    };
}
